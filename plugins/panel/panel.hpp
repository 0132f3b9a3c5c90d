#pragma once

#include "common/processor.hpp"
#include "common/stall_detector.hpp"
#include "panel/displays.hpp"

namespace natlock::plugins {

/// A front panel: a plate with its name, ruled sections, and the parts mounted on it. It is laid out at one size and
/// scaled as a whole. Tab goes through the controls in the order in which they are mounted.
class Panel : public juce::Component {
public:
    using Place = juce::Rectangle<int>;
    static constexpr int width = 900;

    ~Panel() override;
    /// Brings every part up to date.
    void refresh();

protected:
    Panel(Processor& processor, std::string_view purpose, int height);

    /// Called before the parts are refreshed.
    virtual void read_instrument() {}

    /// While this is false, whatever the instrument last measured is stale and must not be shown.
    [[nodiscard]] bool has_audio() const { return audio_.running() && processor_.working_rate(); }

    void section(std::string_view title, Place place);
    template <class Part, class... Arguments>
    Part& mount(Place place, Arguments&&... arguments) {
        auto part = std::make_unique<Part>(std::forward<Arguments>(arguments)...);
        Part& mounted = *part;
        mounted.setBounds(place);
        mounted.setExplicitFocusOrder(getNumChildComponents());
        addAndMakeVisible(mounted);
        parts_.push_back(std::move(part));
        return mounted;
    }
    /// A key for each of a setting's choices: the first in this place, and each of the others one step on.
    void mount_keys(const Setting& setting, Place first, juce::Point<int> step);
    [[nodiscard]] Parameter& parameter(const Setting& setting) const { return processor_.parameter(setting); }

private:
    class Plate;

    Processor& processor_;
    StallDetector audio_{processor_.blocks_done()};
    std::unique_ptr<Plate> plate_;
    std::vector<std::unique_ptr<Live>> parts_;
};

} // namespace natlock::plugins
