#include "tests/plugins/host/host.hpp"

#include "common/plugins.hpp"
#include "common/processor.hpp"
#include "tests/support/shell.hpp"

// JUCE offers a timed message loop only along with modal loops, which a plugin must not have. This is its one step.
#if __has_include(<juce_audio_plugin_client/detail/juce_LinuxMessageThread.h>)
#define NATLOCK_JUCE_DETAIL juce::detail
#else
#define NATLOCK_JUCE_DETAIL juce
#endif
namespace NATLOCK_JUCE_DETAIL {
bool dispatchNextMessageOnSystemQueue(bool return_if_none); // NOLINT(readability-identifier-naming)
}

namespace natlock::test {
namespace {

std::unique_ptr<juce::AudioProcessor> load_vst3(const std::string& name) {
    const std::string file = "natlock-" + name + ".vst3";
    const std::filesystem::path bundle = std::filesystem::absolute(binary_dir()) / "plugins/vst3" / file;
    const std::filesystem::path library = bundle / "Contents/x86_64-win" / file; // which JUCE 7 needs on Windows
    const std::string path = std::filesystem::path{exists(library) ? library : bundle}.make_preferred().string();
    juce::VST3PluginFormat format;
    juce::OwnedArray<juce::PluginDescription> found;
    format.findAllTypesForFile(found, path);
    juce::String error;
    auto plugin = found.size() == 1 ? format.createInstanceFromDescription(*found[0], 48000, 512, error) : nullptr;
    if (plugin == nullptr) {
        throw std::runtime_error{"cannot load " + path + ": " + error.toStdString()};
    }
    return plugin;
}

std::unique_ptr<juce::AudioProcessor> load_direct(const std::string& name) {
    const std::map<std::string, juce::AudioProcessor* (*)()> makers{{"tone-sender", plugins::new_sender},
                                                                    {"tone-monitor", plugins::new_monitor},
                                                                    {"line-equaliser", plugins::new_equaliser},
                                                                    {"line-simulator", plugins::new_simulator}};
    return std::unique_ptr<juce::AudioProcessor>{makers.at(name)()};
}

std::string title(const juce::Component& component) {
    return (component.getTitle().isEmpty() ? component.getName() : component.getTitle()).toStdString();
}

template <class Part>
Part* find_within(juce::Component& parent, const std::optional<std::string>& name = {}) {
    if (auto* part = dynamic_cast<Part*>(&parent); part != nullptr && (!name || title(parent) == name)) {
        return part;
    }
    for (juce::Component* child : parent.getChildren()) {
        if (Part* part = find_within<Part>(*child, name)) {
            return part;
        }
    }
    return nullptr;
}

/// A button acts through the message queue, so this waits for a message sent after its own.
void deliver_messages() {
    bool delivered = false;
    juce::MessageManager::callAsync([&delivered] { delivered = true; });
    while (!delivered) {
        Plugin::idle(1_ms);
    }
}

struct PlayHead final : juce::AudioPlayHead {
    [[nodiscard]] juce::Optional<PositionInfo> getPosition() const override {
        if (!reported) {
            return {};
        }
        PositionInfo info;
        info.setIsPlaying(rolling);
        info.setTimeInSamples(position);
        info.setBpm(120);
        return info;
    }

    bool rolling = false;
    SampleCount position = 0;
    bool reported = true;
    bool once = false;
};

} // namespace

struct Plugin::State {
    PlayHead transport;
    juce::ScopedJuceInitialiser_GUI juce;
    std::unique_ptr<juce::AudioProcessor> plugin;
    std::vector<juce::AudioProcessorParameter*> parameters;
    std::unique_ptr<juce::AudioProcessorEditor> window;
    juce::MidiBuffer midi;
    bool bypassed = false;

    [[nodiscard]] juce::AudioProcessor::BusesLayout layout(int inputs, int outputs) const {
        auto wanted = plugin->getBusesLayout();
        wanted.inputBuses.fill(juce::AudioChannelSet::canonicalChannelSet(inputs));
        wanted.outputBuses.fill(juce::AudioChannelSet::canonicalChannelSet(outputs));
        return wanted;
    }

    [[nodiscard]] juce::AudioProcessorParameter& parameter(const std::string& name) const {
        for (juce::AudioProcessorParameter* candidate : parameters) {
            if (candidate->getName(100).toStdString() == name) {
                return *candidate;
            }
        }
        throw std::runtime_error{"no parameter is called " + name};
    }

    [[nodiscard]] juce::Component& panel() const { return *window->getChildComponent(0); }

    [[nodiscard]] juce::Component& part(const std::string& name) const {
        for (juce::Component* candidate : panel().getChildren()) {
            if (title(*candidate) == name) {
                return *candidate;
            }
        }
        throw std::runtime_error{"nothing on the panel is called " + name};
    }
};

Plugin::Plugin(const std::string& name, Way way) : state_{std::make_unique<State>()} {
    state_->plugin = way == Way::vst3 ? load_vst3(name) : load_direct(name);
    for (juce::AudioProcessorParameter* parameter : state_->plugin->getParameters()) {
        if (parameter != state_->plugin->getBypassParameter()) {
            state_->parameters.push_back(parameter);
        }
    }
    state_->midi.ensureSize(plugins::midi_space);
}

Plugin::~Plugin() {
    if (state_->window != nullptr) {
        close_window();
    }
}

std::string Plugin::name() const {
    return state_->plugin->getName().toStdString();
}

bool Plugin::takes_notes() const {
    return state_->plugin->acceptsMidi();
}

bool Plugin::sends_notes() const {
    return state_->plugin->producesMidi();
}

bool Plugin::accepts(int inputs, int outputs) const {
    return state_->plugin->checkBusesLayoutSupported(state_->layout(inputs, outputs));
}

std::size_t Plugin::latency() const {
    deliver_messages();
    return static_cast<std::size_t>(state_->plugin->getLatencySamples());
}

void Plugin::prepare(const Setup& setup) {
    juce::AudioProcessor& plugin = *state_->plugin;
    if (const int channels = static_cast<int>(setup.channels); channels != plugin.getTotalNumOutputChannels()) {
        plugin.releaseResources();
        if (!plugin.setBusesLayout(state_->layout(channels, channels))) {
            throw std::runtime_error{"the layout was refused"};
        }
    }
    plugin.setNonRealtime(setup.offline);
    if (dynamic_cast<plugins::Processor*>(&plugin) != nullptr) {
        plugin.setRateAndBufferSizeDetails(setup.rate, setup.block);
    }
    plugin.prepareToPlay(setup.rate, setup.block);
}

void Plugin::release() {
    state_->plugin->releaseResources();
}

void Plugin::reset() {
    state_->plugin->reset();
}

void Plugin::lose_device() {
    state_->plugin->setRateAndBufferSizeDetails(0, 0);
}

std::vector<std::string> Plugin::visit_programs() {
    std::vector<std::string> names;
    for (int index = 0; index < state_->plugin->getNumPrograms(); ++index) {
        state_->plugin->setCurrentProgram(index);
        names.push_back(state_->plugin->getProgramName(index).toStdString());
    }
    return names;
}

void Plugin::bypass(bool on) {
    state_->bypassed = on;
}

void Plugin::move_transport(bool rolling, SampleCount position, bool once) {
    PlayHead& transport = state_->transport;
    transport.rolling = rolling;
    transport.position = position;
    transport.reported = true;
    transport.once = once;
    state_->plugin->setPlayHead(&transport);
}

std::vector<ParameterInfo> Plugin::parameters() const {
    std::vector<ParameterInfo> all;
    for (juce::AudioProcessorParameter* parameter : state_->parameters) {
        all.push_back({parameter->getName(100).toStdString(), parameter->getLabel().toStdString(),
                       dynamic_cast<juce::HostedAudioProcessorParameter&>(*parameter).getParameterID().toStdString(),
                       parameter->getValue(), parameter->getDefaultValue()});
    }
    return all;
}

void Plugin::automate(std::size_t index, float travel) {
    state_->parameters.at(index)->setValue(travel);
}

void Plugin::turn(std::size_t index, float travel) {
    juce::AudioProcessorParameter& parameter = *state_->parameters.at(index);
    parameter.beginChangeGesture();
    parameter.setValueNotifyingHost(travel);
    parameter.endChangeGesture();
}

void Plugin::set(const std::string& parameter, const std::string& text) {
    auto& chosen = state_->parameter(parameter);
    chosen.setValue(chosen.getValueForText(plugins::utf8(text)));
}

std::string Plugin::text(const std::string& parameter) const {
    return state_->parameter(parameter).getCurrentValueAsText().toStdString();
}

std::string Plugin::state() const {
    juce::MemoryBlock bytes;
    state_->plugin->getStateInformation(bytes);
    return {bytes.begin(), bytes.end()};
}

void Plugin::restore(const std::string& state) {
    state_->plugin->setStateInformation(state.data(), static_cast<int>(state.size()));
}

std::vector<Note> Plugin::run(Channels& audio, const std::vector<std::size_t>& blocks, const std::vector<Note>& notes) {
    std::vector<Note> sent;
    std::vector<float*> channels;
    for (Samples& channel : audio) {
        channels.push_back(channel.data());
    }
    juce::MidiBuffer& midi = state_->midi;
    for (std::size_t start = 0, turn = 0; start < audio[0].size(); ++turn) {
        const std::size_t size = std::min(blocks[turn % blocks.size()], audio[0].size() - start);
        juce::AudioBuffer<float> block{channels.data(), static_cast<int>(channels.size()), static_cast<int>(start),
                                       static_cast<int>(size)};
        midi.clear();
        for (const Note& note : notes) {
            if (note.sample >= start && note.sample < start + size) {
                midi.addEvent(note.on ? juce::MidiMessage::noteOn(1, note.number, 0.8F)
                                      : juce::MidiMessage::noteOff(1, note.number),
                              static_cast<int>(note.sample - start));
            }
        }
        around_block(true);
        state_->bypassed ? state_->plugin->processBlockBypassed(block, midi)
                         : state_->plugin->processBlock(block, midi);
        around_block(false);
        state_->transport.position += state_->transport.rolling ? static_cast<SampleCount>(size) : 0;
        state_->transport.reported = !state_->transport.once;
        for (const juce::MidiMessageMetadata event : midi) {
            const juce::MidiMessage message = event.getMessage();
            sent.push_back(
                {message.getNoteNumber(), message.isNoteOn(), start + static_cast<std::size_t>(event.samplePosition)});
        }
        start += size;
    }
    return sent;
}

Samples Plugin::through(Samples audio, const std::vector<std::size_t>& blocks, const std::vector<Note>& notes) {
    Channels mono{std::move(audio)};
    run(mono, blocks, notes);
    return mono[0];
}

WindowSize Plugin::open_window() {
    state_->window.reset(state_->plugin->createEditorIfNeeded());
    state_->window->addToDesktop(0);
    state_->window->setVisible(true);
    idle(100_ms);
    return {state_->window->getWidth(), state_->window->getHeight()};
}

void Plugin::close_window() {
    // JUCE's embedded window posts itself messages, which must not outlive it. The inner call is the queue's last.
    juce::MessageManager::callAsync([this] { juce::MessageManager::callAsync([this] { state_->window.reset(); }); });
    while (state_->window != nullptr) {
        idle(1_ms);
    }
}

WindowSize Plugin::resize_window(int width, int height) {
    state_->window->setBoundsConstrained({width, height});
    idle(100_ms);
    return {state_->window->getWidth(), state_->window->getHeight()};
}

void Plugin::idle(Seconds time) {
    const double end_ms = juce::Time::getMillisecondCounterHiRes() + time / 1_ms;
    do {
        if (!NATLOCK_JUCE_DETAIL::dispatchNextMessageOnSystemQueue(true)) {
            juce::Thread::sleep(1);
        }
    } while (juce::Time::getMillisecondCounterHiRes() < end_ms);
}

std::vector<std::string> Plugin::tab_order() const {
    std::vector<std::string> titles;
    for (const juce::Component* stop : juce::KeyboardFocusTraverser{}.getAllComponents(&state_->panel())) {
        titles.push_back(title(*stop));
    }
    return titles;
}

void Plugin::press(const std::string& control, const std::string& key) {
    if (const auto press = juce::KeyPress::createFromDescription(key); !state_->part(control).keyPressed(press)) {
        state_->panel().keyPressed(press);
    }
    deliver_messages();
}

void Plugin::type(const std::string& control, const std::string& text) {
    find_within<juce::Label>(state_->part(control))->setText(plugins::utf8(text), juce::sendNotificationSync);
}

double Plugin::typing_contrast(const std::string& control) {
    juce::Label& value = *find_within<juce::Label>(state_->part(control));
    value.showEditor();
    const auto brightness = [&](int colour) {
        return value.getCurrentTextEditor()->findColour(colour).getPerceivedBrightness();
    };
    using Box = juce::TextEditor;
    const float contrast = std::min(brightness(Box::textColourId) - brightness(Box::backgroundColourId),
                                    brightness(Box::highlightedTextColourId) - brightness(Box::highlightColourId));
    value.hideEditor(true);
    return contrast;
}

void Plugin::choose_file(const std::string& path, const std::string& button) {
    auto* const browser = find_within<juce::FileBrowserComponent>(state_->panel());
    auto* const key = find_within<juce::TextButton>(state_->panel(), button);
    if (browser == nullptr || key == nullptr) {
        throw std::runtime_error{"no file dialogue is open"};
    }
    browser->setFileName(plugins::utf8(path));
    key->onClick();
    deliver_messages();
}

void Plugin::drop(const std::string& path) {
    dynamic_cast<juce::FileDragAndDropTarget&>(state_->panel())
        .filesDropped(juce::StringArray{plugins::utf8(path)}, 0, 0);
}

std::string Plugin::shown(const std::string& display) const {
    idle(50_ms);
    return state_->part(display).getDescription().toStdString();
}

} // namespace natlock::test
