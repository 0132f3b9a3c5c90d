#pragma once

#include "monitor/monitor.hpp"
#include "panel/controls.hpp"

namespace natlock::plugins {

/// The commands, a lane for each, moving to the left; and beside it a list of the latest.
class HistoryDisplay final : public Display {
public:
    /// Over a minute, with a change in every picture.
    static constexpr std::size_t most_entries = 2000;

    HistoryDisplay(const Monitor::Record& record, const Seconds& span)
        : Display{"Command history"}, record_{record}, span_{span} {}

    void refresh() override;
    void paint(juce::Graphics& g) override;

private:
    [[nodiscard]] std::string describe() const override;
    void draw_lanes(juce::Graphics& g, Area place) const;
    void draw_list(juce::Graphics& g, Area place) const;

    const Monitor::Record& record_;
    const Seconds& span_;
    std::pair<Seconds, Seconds> drawn_; ///< the time and the span
};

} // namespace natlock::plugins
