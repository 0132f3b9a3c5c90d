#pragma once

#include "common/stall_detector.hpp"

#include <juce_audio_devices/juce_audio_devices.h>

#include <chrono>

namespace natlock::plugins {

/// A standalone program's sound card or JACK client. One that fails is opened again when it returns, and no other is
/// ever put in its place.
class SoundDevice {
public:
    static constexpr int channels = 2;

    /// `chosen` is what the manager saved, if the user has ever chosen a device.
    SoundDevice(int inputs, const juce::XmlElement* chosen);

    /// Call it a few times a second, with a count of the blocks so far and whether the user has the dialogue open.
    void look_after(unsigned blocks, bool being_chosen);
    /// For the user.
    [[nodiscard]] juce::String description() const;

    juce::AudioDeviceManager manager;

private:
    using Setup = juce::AudioDeviceManager::AudioDeviceSetup;

    void open_unchosen();
    void open_again();
    void fill_chosen_output();
    [[nodiscard]] bool has_failed(juce::AudioIODevice& device) const;

    int inputs_;
    Setup unchosen_; ///< as asked for: the manager's copy takes in connections that others have made on JACK
    Setup seen_;
    StallDetector audio_;
    bool was_open_ = false;
    bool lost_ = false;
    std::chrono::steady_clock::time_point next_try_;
};

} // namespace natlock::plugins
