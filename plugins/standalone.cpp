// A plugin as a program of its own, on a sound card or JACK.
#include "common/processor.hpp"
#include "panel/controls.hpp"

#include <juce_audio_utils/juce_audio_utils.h>

#include <fmt/format.h>

#include <csignal>

juce::AudioProcessor* createPluginFilter();

namespace natlock::plugins {
namespace {

volatile std::sig_atomic_t told_to_stop = 0;

/// The processor on the sound device, with both of their settings kept between runs. JUCE's own player cannot run
/// an effect on a device that has only inputs.
class Rig final : private juce::AudioIODeviceCallback {
public:
    explicit Rig(const juce::File& file) : saved_{file, {}} {
        if (juce::MemoryBlock state; state.fromBase64Encoding(saved_.getValue("state"))) {
            processor->setStateInformation(state.getData(), static_cast<int>(state.getSize()));
        }
        const int inputs = processor->getTotalNumInputChannels();
        const auto chosen = saved_.getXmlValue("devices");
        // Until the user has chosen, a plugin that passes audio gets no output: a microphone would howl round.
        devices.initialise(inputs, inputs == 0 || chosen != nullptr ? channels : 0, chosen.get(), false);
        if (chosen == nullptr) {
            prefer_jack();
        }
        devices.addAudioCallback(this);
        devices.addMidiInputDeviceCallback({}, &notes_in_);
    }
    ~Rig() override {
        devices.removeMidiInputDeviceCallback({}, &notes_in_);
        devices.removeAudioCallback(this);
        juce::MemoryBlock state;
        processor->getStateInformation(state);
        saved_.setValue("state", state.toBase64Encoding());
        saved_.setValue("devices", devices.createStateXml().get());
    }

    static constexpr int channels = 2;
    std::unique_ptr<juce::AudioProcessor> processor{createPluginFilter()};
    juce::AudioDeviceManager devices;

private:
    /// A JACK server that is running has the sound card.
    void prefer_jack() {
        for (const juce::AudioIODeviceType* type : devices.getAvailableDeviceTypes()) {
            if (type->getTypeName() == "JACK" && !type->getDeviceNames().isEmpty()) {
                devices.setCurrentAudioDeviceType("JACK", false);
            }
        }
    }

    void audioDeviceAboutToStart(juce::AudioIODevice* device) override {
        const double rate = device->getCurrentSampleRate();
        const int block = device->getCurrentBufferSizeSamples();
        audio_.setSize(channels, block);
        midi_.ensureSize(midi_space);
        notes_in_.reset(rate);
        processor->setRateAndBufferSizeDetails(rate, block);
        processor->prepareToPlay(rate, block);
    }
    void audioDeviceStopped() override {}

    void audioDeviceIOCallbackWithContext(const float* const* inputs, int input_count, float* const* outputs,
                                          int output_count, int size,
                                          const juce::AudioIODeviceCallbackContext& /*context*/) override {
        audio_.setSize(channels, size, false, false, true);
        audio_.clear();
        for (int channel = 0; channel < std::min(input_count, channels); ++channel) {
            audio_.copyFrom(channel, 0, inputs[channel], size);
        }
        midi_.clear();
        notes_in_.removeNextBlockOfMessages(midi_, size);
        processor->processBlock(audio_, midi_);
        // The manager stops its callbacks while it replaces the MIDI output.
        if (juce::MidiOutput* notes_out = devices.getDefaultMidiOutput()) {
            notes_out->sendBlockOfMessagesNow(midi_);
        }
        for (int channel = 0; channel < output_count; ++channel) {
            std::copy_n(audio_.getReadPointer(channel % channels), size, outputs[channel]);
        }
    }

    juce::PropertiesFile saved_;
    juce::AudioBuffer<float> audio_;
    juce::MidiBuffer midi_;
    juce::MidiMessageCollector notes_in_;
};

/// The plugin's window, above a strip with the sound device and a key to change it.
class Desk final : public juce::Component {
public:
    explicit Desk(Rig& rig) : rig_{rig}, editor_{rig.processor->createEditorIfNeeded()} {
        editor_->setResizable(true, false);
        addAndMakeVisible(*editor_);
        addAndMakeVisible(set_up_);
        addAndMakeVisible(device_);
        device_.setColour(juce::Label::textColourId, paints::white);
        device_.setFont(font(13));
        setSize(editor_->getWidth(), editor_->getHeight() + strip_height);
    }
    ~Desk() override { dialogue_.deleteAndZero(); }

    void show_device() {
        const juce::AudioIODevice* device = rig_.devices.getCurrentAudioDevice();
        device_.setText(
            device == nullptr
                ? juce::String{"No sound device is open."}
                : device->getTypeName() + ": " + device->getName() +
                      utf8(fmt::format(", {} in, {} out", device->getActiveInputChannels().countNumberOfSetBits(),
                                       device->getActiveOutputChannels().countNumberOfSetBits())),
            juce::dontSendNotification);
    }

    void paint(juce::Graphics& g) override { g.fillAll(paints::ink); }
    void resized() override {
        auto area = getLocalBounds();
        auto strip = area.removeFromBottom(strip_height).reduced(24, 2);
        set_up_.setBounds(strip.removeFromLeft(150));
        device_.setBounds(strip);
        editor_->setBounds(area);
    }

private:
    static constexpr int strip_height = 36;

    void choose_devices() {
        const juce::AudioProcessor& processor = *rig_.processor;
        juce::DialogWindow::LaunchOptions options;
        options.content.setOwned(new juce::AudioDeviceSelectorComponent{
            rig_.devices, 0, processor.getTotalNumInputChannels(), 0, Rig::channels, processor.acceptsMidi(),
            processor.producesMidi(), false, false});
        options.content->setSize(560, 480);
        options.dialogTitle = "Audio and MIDI";
        options.dialogBackgroundColour = paints::face;
        dialogue_ = options.launchAsync();
    }

    Rig& rig_;
    std::unique_ptr<juce::AudioProcessorEditor> editor_;
    Key set_up_{"Audio and MIDI…", [this] { choose_devices(); }};
    juce::Label device_;
    SafePointer<juce::DialogWindow> dialogue_;
};

class Window final : public juce::DocumentWindow, private juce::Timer {
public:
    explicit Window(const juce::File& settings) : DocumentWindow{{}, paints::ink, allButtons}, rig_{settings} {
        setName(rig_.processor->getName());
        setUsingNativeTitleBar(true);
        setContentNonOwned(&desk_, true);
        setResizable(true, false);
        setResizeLimits(630, 360, 4000, 4000);
        centreWithSize(getWidth(), getHeight());
        setVisible(true);
        startTimerHz(5);
    }
    ~Window() override { clearContentComponent(); }

    void closeButtonPressed() override { juce::JUCEApplication::quit(); }

private:
    void timerCallback() override {
        desk_.show_device();
        if (told_to_stop != 0) {
            juce::JUCEApplication::quit();
        }
    }

    Rig rig_;
    Desk desk_{rig_};
};

class Program final : public juce::JUCEApplication {
public:
    const juce::String getApplicationName() override {
        return juce::File::getSpecialLocation(juce::File::currentExecutableFile).getFileName();
    }
    const juce::String getApplicationVersion() override { return NATLOCK_VERSION; }

    void initialise(const juce::String& arguments) override {
        const std::string name = getApplicationName().toStdString();
        if (arguments == "--version") {
            end(0, name + " " NATLOCK_VERSION);
        } else if (arguments.isNotEmpty()) {
            end(arguments == "--help" || arguments == "-h" ? 0 : 2,
                "Usage: " + name + " [--help | --version]\nOpens the plugin in a window, on a sound card or JACK.");
        } else if (juce::Desktop::getInstance().isHeadless()) {
            end(1, name + ": cannot open a window: there is no X display");
        } else {
            for (const int signal : {SIGINT, SIGTERM}) {
                std::signal(signal, [](int) { told_to_stop = 1; });
            }
            juce::LookAndFeel::setDefaultLookAndFeel(&look_.emplace());
            const juce::String home = juce::SystemStats::getEnvironmentVariable("XDG_CONFIG_HOME", {});
            window_.emplace(juce::File{juce::File::isAbsolutePath(home) ? home : "~/.config"}.getChildFile(
                "natlock/" + name + ".settings"));
        }
    }

    void shutdown() override {
        window_.reset();
        juce::LookAndFeel::setDefaultLookAndFeel(nullptr);
        look_.reset();
    }

private:
    void end(int status, const std::string& text) {
        fmt::print(status == 0 ? stdout : stderr, "{}\n", text);
        setApplicationReturnValue(status);
        quit();
    }

    std::optional<Look> look_;
    std::optional<Window> window_;
};

} // namespace
} // namespace natlock::plugins

START_JUCE_APPLICATION(natlock::plugins::Program)
