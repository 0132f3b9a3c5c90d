#include "common/parameter.hpp"

namespace natlock::plugins {
namespace {

std::string host_name(const Setting& setting, bool unit_in_name) {
    const std::string& unit = setting.scale().unit;
    return unit_in_name && !unit.empty() ? setting.name() + " (" + unit + ")" : setting.name();
}

} // namespace

Parameter::Parameter(Setting& setting, bool unit_in_name)
    : RangedAudioParameter{{utf8(setting.id()), 1},
                           utf8(host_name(setting, unit_in_name)),
                           juce::AudioProcessorParameterWithIDAttributes{}.withLabel(utf8(setting.scale().unit))},
      setting_{setting} {
    // Choices keep the range 0 to 1, because JUCE lists their values on that scale for an LV2 host.
    if (setting.choices().empty()) {
        range_ = {static_cast<float>(setting.value_at(0)), static_cast<float>(setting.scale().highest), 0.0F,
                  static_cast<float>(1 / setting.scale().taper)};
    }
}

void Parameter::move_to(int position) {
    if (position != setting_.position()) {
        setValueNotifyingHost(travel_at(std::clamp(position, 0, setting_.last_position())));
    }
}

void Parameter::click_to(int position) {
    beginChangeGesture();
    move_to(position);
    endChangeGesture();
}

juce::String Parameter::getText(float travel, int longest) const {
    const juce::String text = utf8(setting_.text_at(setting_.position_of_travel(travel)));
    return longest > 0 ? text.substring(0, longest) : text;
}

float Parameter::getValueForText(const juce::String& text) const {
    return travel_at(setting_.position_of_text(text.toStdString()).value_or(setting_.position()));
}

int Parameter::getNumSteps() const {
    return isDiscrete() ? setting_.last_position() + 1 : juce::AudioProcessor::getDefaultNumParameterSteps();
}

} // namespace natlock::plugins
