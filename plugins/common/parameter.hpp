#pragma once

#include "common/setting.hpp"

#include <juce_audio_processors/juce_audio_processors.h>

namespace natlock::plugins {

inline juce::String utf8(std::string_view text) {
    return juce::String::fromUTF8(text.data(), static_cast<int>(text.size()));
}

/// A setting as the host sees it.
class Parameter final : public juce::RangedAudioParameter {
public:
    /// JUCE tells an LV2 host nothing of units, so there they go in the name.
    Parameter(Setting& setting, bool unit_in_name);

    [[nodiscard]] const Setting& setting() const { return setting_; }
    /// Moves the setting and tells the host.
    void move_to(int position);
    /// The same, as one whole action of the user's.
    void click_to(int position);

    [[nodiscard]] float getValue() const override { return travel_at(setting_.position()); }
    void setValue(float travel) override { setting_.move_to(setting_.position_of_travel(travel)); }
    [[nodiscard]] float getDefaultValue() const override { return travel_at(setting_.initial_position()); }
    [[nodiscard]] juce::String getText(float travel, int longest) const override;
    [[nodiscard]] float getValueForText(const juce::String& text) const override;
    [[nodiscard]] bool isDiscrete() const override { return !setting_.choices().empty(); }
    [[nodiscard]] bool isBoolean() const override { return setting_.is_switch(); }
    [[nodiscard]] int getNumSteps() const override;
    [[nodiscard]] const juce::NormalisableRange<float>& getNormalisableRange() const override { return range_; }

private:
    [[nodiscard]] float travel_at(int position) const { return static_cast<float>(setting_.travel_at(position)); }

    Setting& setting_;
    juce::NormalisableRange<float> range_;
};

} // namespace natlock::plugins
