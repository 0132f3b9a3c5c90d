#pragma once

#include "panel/look.hpp"

#include <natlock/equaliser/equaliser.hpp>

namespace natlock::plugins {

/// Axes behind glass, with decibels up the side. Making one draws the glass, the title and the scale.
class Graticule {
public:
    /// The scale takes in at least `low` to `high`.
    Graticule(juce::Graphics& g, Area area, std::string_view title, double low, double high);

    [[nodiscard]] Area place() const { return place_; }
    [[nodiscard]] float y_of(double decibels) const;
    void label_foot(std::string_view text, float x) const;

    /// Draws a scale of frequency across the telephone band, the tone band on it, and gain against it.
    void draw_response(std::span<const ResponsePoint> response) const;
    void draw_dot(Hertz frequency, Decibels gain) const;

private:
    [[nodiscard]] float x_of(Hertz frequency) const;

    juce::Graphics& g_;
    Area place_;
    double low_ = 0;
    double high_ = 0;
};

} // namespace natlock::plugins
