#include "panel/graticule.hpp"

namespace natlock::plugins {

Graticule::Graticule(juce::Graphics& g, Area area, std::string_view title, double low, double high)
    : g_{g}, place_{area.withTrimmedLeft(38).withTrimmedRight(14).withTrimmedTop(27).withTrimmedBottom(22)} {
    draw_glass(g, area);
    write(g, title, area.reduced(9, 5).withHeight(14), {11, paints::dim, Type::plain, Align::left});
    constexpr double least_pitch = 18; // between lines of the scale, for their figures
    double step = 0;
    for (const double candidate : {1, 2, 5, 10, 20, 50}) {
        step = candidate;
        low_ = step * std::floor(low / step);
        high_ = step * std::ceil(high / step);
        if (place_.getHeight() * step / (high_ - low_) >= least_pitch) {
            break;
        }
    }
    for (int line = 0; low_ + line * step <= high_; ++line) {
        const double level = low_ + line * step;
        const float y = std::round(y_of(level));
        g.setColour(level == 0 ? paints::graticule.brighter(0.3F) : paints::graticule);
        g.fillRect(place_.getX(), y, place_.getWidth(), 1.0F);
        write(g, figure(level, 0, true), {area.getX(), y - 6, 33, 13}, {11, paints::dim, Type::plain, Align::right});
    }
}

float Graticule::y_of(double decibels) const {
    return place_.getBottom() - place_.getHeight() * static_cast<float>((decibels - low_) / (high_ - low_));
}

float Graticule::x_of(Hertz frequency) const {
    const double across = std::log(frequency / noise_band_low) / std::log(noise_band_high / noise_band_low);
    return place_.getX() + place_.getWidth() * static_cast<float>(across);
}

void Graticule::label_foot(std::string_view text, float x) const {
    write(g_, text, {x - 30, place_.getBottom() + 4, 60, 13}, {11, paints::dim});
}

void Graticule::draw_response(std::span<const ResponsePoint> response) const {
    g_.setColour(paints::white.withAlpha(0.06F));
    g_.fillRect(place_.withLeft(x_of(frequency_of(all_tones.front()))).withRight(x_of(frequency_of(all_tones.back()))));
    for (const Hertz frequency : {300_Hz, 500_Hz, 700_Hz, 1000_Hz, 1500_Hz, 2000_Hz, 3000_Hz}) {
        g_.setColour(paints::graticule);
        g_.fillRect(std::round(x_of(frequency)), place_.getY(), 1.0F, place_.getHeight());
        if (place_.getWidth() > 300 || (frequency != 700_Hz && frequency != 1500_Hz)) {
            label_foot(figure(frequency.value(), 0) + (frequency == 3000_Hz ? " Hz" : ""), x_of(frequency));
        }
    }
    juce::Path trace;
    for (const ResponsePoint& point : response) {
        const float y = y_of(std::fmin(std::fmax(point.gain.value(), low_ - 50), high_ + 50));
        &point == response.data() ? trace.startNewSubPath(x_of(point.frequency), y)
                                  : trace.lineTo(x_of(point.frequency), y);
    }
    const juce::Graphics::ScopedSaveState saved{g_};
    g_.reduceClipRegion(place_.toNearestInt());
    g_.setColour(paints::amber);
    g_.strokePath(trace, juce::PathStrokeType{1.8F, juce::PathStrokeType::curved});
}

void Graticule::draw_dot(Hertz frequency, Decibels gain) const {
    g_.setColour(paints::white);
    g_.fillEllipse(Area{6, 6}.withCentre({x_of(frequency), y_of(std::fmin(std::fmax(gain.value(), low_), high_))}));
}

} // namespace natlock::plugins
