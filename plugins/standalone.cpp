// A plugin as a program of its own, on a sound card or JACK.
#include "common/processor.hpp"
#include "panel/controls.hpp"
#include "sound_device.hpp"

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
    explicit Rig(juce::PropertiesFile& saved)
        : sound{processor->getTotalNumInputChannels(), saved.getXmlValue("devices").get()}, saved_{saved} {
        if (juce::MemoryBlock state; state.fromBase64Encoding(saved_.getValue("state"))) {
            processor->setStateInformation(state.getData(), static_cast<int>(state.getSize()));
        }
        processor->put_back_passing_settings();
        sound.manager.addAudioCallback(this);
        sound.manager.addMidiInputDeviceCallback({}, &notes_in_);
    }
    ~Rig() override {
        sound.manager.removeMidiInputDeviceCallback({}, &notes_in_);
        sound.manager.removeAudioCallback(this);
        juce::MemoryBlock state;
        processor->getStateInformation(state);
        saved_.setValue("state", state.toBase64Encoding());
        saved_.setValue("devices", sound.manager.createStateXml().get());
    }

    static constexpr int channels = SoundDevice::channels;
    std::unique_ptr<Processor> processor{dynamic_cast<Processor*>(createPluginFilter())};
    SoundDevice sound;

private:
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
        if (juce::MidiOutput* notes_out = sound.manager.getDefaultMidiOutput()) {
            notes_out->sendBlockOfMessagesNow(midi_);
        }
        for (int channel = 0; channel < output_count; ++channel) {
            std::copy_n(audio_.getReadPointer(channel % channels), size, outputs[channel]);
        }
    }

    juce::PropertiesFile& saved_;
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

    void look_after_device() {
        rig_.sound.look_after(rig_.processor->blocks_done(), dialogue_ != nullptr);
        device_.setText(rig_.sound.description(), juce::dontSendNotification);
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
            rig_.sound.manager, 0, processor.getTotalNumInputChannels(), 0, Rig::channels, processor.acceptsMidi(),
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
    explicit Window(const juce::File& settings) : DocumentWindow{{}, paints::ink, allButtons}, saved_{settings, {}} {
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
        desk_.look_after_device();
        if (told_to_stop != 0) {
            juce::JUCEApplication::quit();
        }
    }

    juce::PropertiesFile saved_;
    Rig rig_{saved_};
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
            const juce::File folder = juce::File::isAbsolutePath(home)
                                          ? juce::File{home}
                                          : juce::File::getSpecialLocation(juce::File::userApplicationDataDirectory);
            window_.emplace(folder.getChildFile("natlock/" + name + ".settings"));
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
