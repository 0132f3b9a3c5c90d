#include "sound_device.hpp"

namespace natlock::plugins {
namespace {

constexpr std::chrono::seconds retry_period{1};

} // namespace

SoundDevice::SoundDevice(int inputs, const juce::XmlElement* chosen) : inputs_{inputs} {
    if (chosen != nullptr) {
        lost_ = manager.initialise(inputs_, channels, chosen, false).isNotEmpty();
    } else {
        open_unchosen();
    }
    seen_ = manager.getAudioDeviceSetup();
    look_after(0, true);
}

void SoundDevice::open_unchosen() {
    // A plugin that passes audio plays to nothing, as a microphone would howl round.
    manager.initialise(inputs_, inputs_ == 0 ? channels : 0, nullptr, false);
    unchosen_ = manager.getAudioDeviceSetup();
    for (const juce::AudioIODeviceType* type : manager.getAvailableDeviceTypes()) {
        // A JACK server that is running has the sound card.
        if (type->getTypeName() == "JACK" && !type->getDeviceNames().isEmpty()) {
            manager.setCurrentAudioDeviceType("JACK", false);
            unchosen_ = manager.getAudioDeviceSetup();
            if (inputs_ > 0) { // a device gives it ports, and no channels leaves them unconnected
                unchosen_.outputDeviceName = type->getDeviceNames()[0];
                unchosen_.useDefaultOutputChannels = false;
                unchosen_.outputChannels.clear();
                manager.setAudioDeviceSetup(unchosen_, false);
            }
        }
    }
}

void SoundDevice::open_again() {
    if (juce::AudioIODeviceType* type = manager.getCurrentDeviceTypeObject()) {
        type->scanForDevices();
    }
    // Not sooner: JUCE leaves a dead server's client open, and that calls the device until the scan has cleared it
    // away.
    manager.closeAudioDevice();
    if (const auto chosen = manager.createStateXml()) {
        lost_ = manager.initialise(inputs_, channels, chosen.get(), false).isNotEmpty();
    } else {
        lost_ = manager.setAudioDeviceSetup(unchosen_, false).isNotEmpty();
    }
}

/// JUCE gives a newly chosen output as many channels as the last had, which may be none.
void SoundDevice::fill_chosen_output() {
    Setup setup = manager.getAudioDeviceSetup();
    const bool is_new = setup.outputDeviceName != seen_.outputDeviceName || !seen_.useDefaultOutputChannels;
    if (is_new && setup.useDefaultOutputChannels && setup.outputDeviceName.isNotEmpty() &&
        setup.outputChannels.isZero()) {
        setup.useDefaultOutputChannels = false;
        setup.outputChannels.setRange(0, channels, true);
        manager.setAudioDeviceSetup(setup, true);
    }
}

bool SoundDevice::has_failed(juce::AudioIODevice& device) const {
    // JACK gives no blocks while no port is connected, but tells of its end. A card only falls silent.
    if (device.getTypeName() == "JACK") {
        return !device.isOpen() && (was_open_ || lost_);
    }
    return !audio_.running() && !(seen_.inputChannels.isZero() && seen_.outputChannels.isZero());
}

void SoundDevice::look_after(unsigned blocks, bool being_chosen) {
    const auto now = std::chrono::steady_clock::now();
    audio_.update(blocks);
    fill_chosen_output();
    if (juce::AudioIODevice* device = manager.getCurrentAudioDevice()) {
        if (!std::exchange(lost_, has_failed(*device))) {
            next_try_ = now + retry_period;
        }
    }
    if (lost_ && !being_chosen && now >= next_try_) {
        open_again();
        next_try_ = std::chrono::steady_clock::now() + retry_period;
    }
    juce::AudioIODevice* device = manager.getCurrentAudioDevice();
    was_open_ = device != nullptr && device->isOpen();
    seen_ = manager.getAudioDeviceSetup();
}

juce::String SoundDevice::description() const {
    const juce::AudioIODevice* device = manager.getCurrentAudioDevice();
    if (device == nullptr || lost_) {
        return lost_ ? "Waiting for the sound device." : "No sound device is open.";
    }
    const auto count = [](const juce::BigInteger& active) { return juce::String{active.countNumberOfSetBits()}; };
    return device->getTypeName() + ": " + device->getName() + ", " + count(device->getActiveInputChannels()) + " in, " +
           count(device->getActiveOutputChannels()) + " out" + (device->getTypeName() == "JACK" ? " connected" : "");
}

} // namespace natlock::plugins
