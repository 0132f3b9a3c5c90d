#include "common/processor.hpp"

#include "panel/editor.hpp"

namespace natlock::plugins {
namespace {

constexpr std::chrono::milliseconds work_period{20};
constexpr std::string_view plugin_key = "plugin";

} // namespace

Processor::Processor(std::unique_ptr<Instrument> instrument, PanelMaker make_panel)
    : AudioProcessor{(instrument->traits().has_input
                          ? BusesProperties{}.withInput("Input", juce::AudioChannelSet::stereo())
                          : BusesProperties{})
                         .withOutput("Output", juce::AudioChannelSet::stereo())},
      instrument_{std::move(instrument)}, traits_{instrument_->traits()}, make_panel_{std::move(make_panel)} {
    for (Setting* setting : instrument_->settings()) {
        addParameter(parameters_.emplace_back(new Parameter{*setting, wrapperType == wrapperType_LV2}));
    }
    notes_out_.ensureSize(midi_space);
    if (traits_.has_slow_work) {
        worker_ = std::thread{[this] { work_until_closed(); }};
    }
}

Processor::~Processor() {
    {
        const std::lock_guard lock{slow_side_};
        closed_ = true;
    }
    closing_.notify_one();
    if (worker_.joinable()) {
        worker_.join();
    }
}

void Processor::work_until_closed() {
    std::unique_lock lock{slow_side_};
    while (!closing_.wait_for(lock, work_period, [this] { return closed_; })) {
        if (ready_) {
            instrument_->work();
        }
    }
}

Parameter& Processor::parameter(const Setting& setting) const {
    return **std::find_if(parameters_.begin(), parameters_.end(),
                          [&](const Parameter* parameter) { return &parameter->setting() == &setting; });
}

bool Processor::isBusesLayoutSupported(const BusesLayout& layout) const {
    const auto output = layout.getMainOutputChannelSet();
    return (output == juce::AudioChannelSet::mono() || output == juce::AudioChannelSet::stereo()) &&
           (!traits_.has_input || layout.getMainInputChannelSet() == output);
}

void Processor::prepareToPlay(double sample_rate, int /*usual_block*/) {
    const Hertz rate{sample_rate};
    SampleCount latency = 0;
    {
        const std::lock_guard lock{slow_side_};
        ready_ = false;
        channels_ = std::min(static_cast<std::size_t>(getTotalNumOutputChannels()), most_channels);
        if (rate >= lowest_sample_rate && rate <= highest_sample_rate && channels_ > 0) {
            instrument_->prepare(rate, channels_);
            latency = instrument_->latency();
            bypass_ = Bypass{rate, latency};
            interrupted_ = false;
            rate_ = rate;
            ready_ = true;
        }
    }
    setLatencySamples(static_cast<int>(latency)); // unlocked, as the host may call straight back
}

void Processor::put_back_passing_settings() {
    for (const Setting* setting : instrument_->passing_settings()) {
        parameter(*setting).move_to(setting->initial_position());
    }
}

void Processor::read_transport() noexcept {
    if (const juce::AudioPlayHead* head = getPlayHead()) {
        if (const auto now = head->getPosition(); now && now->getTimeInSamples()) {
            transport_.report({now->getIsPlaying(), *now->getTimeInSamples()}, now->getBpm().hasValue());
        }
    }
}

void Processor::run(juce::AudioBuffer<float>& audio, juce::MidiBuffer& midi, bool bypassed) noexcept {
    const juce::ScopedNoDenormals no_denormals;
    blocks_done_ += audio.getNumSamples() > 0 ? 1 : 0; // an empty block only carries parameters
    read_transport();
    bypassed_ = bypassed;
    if (!traits_.has_input) {
        audio.clear();
    }
    notes_out_.clear();
    if (ready_ && static_cast<std::size_t>(audio.getNumChannels()) >= channels_) {
        if (interrupted_.exchange(false)) {
            instrument_->interrupt();
        }
        int done = 0;
        for (const juce::MidiMessageMetadata event : midi) {
            if (event.numBytes != 3) { // not a note, and to copy a long message would allocate
                continue;
            }
            const int sample = std::clamp(event.samplePosition, done, audio.getNumSamples());
            run_part(audio, std::exchange(done, sample), sample, bypassed);
            if (const juce::MidiMessage message = event.getMessage(); message.isNoteOnOrOff()) {
                instrument_->play({message.getNoteNumber(), message.isNoteOn()});
            } else if (traits_.takes_notes && (message.isAllNotesOff() || message.isAllSoundOff())) {
                instrument_->interrupt();
            }
        }
        run_part(audio, done, audio.getNumSamples(), bypassed);
    }
    midi.clear();
    midi.addEvents(notes_out_, 0, -1, 0);
}

void Processor::run_part(juce::AudioBuffer<float>& audio, int from, int to, bool bypassed) noexcept {
    const auto send = [&](const Note& note) {
        const auto message = note.on ? juce::MidiMessage::noteOn(1, note.number, juce::uint8{100})
                                     : juce::MidiMessage::noteOff(1, note.number);
        notes_out_.addEvent(message, from + static_cast<int>(note.sample));
    };
    while (from < to) {
        // A render has no deadline and would outrun the other thread, so the slow work is done in step with it.
        if (traits_.has_slow_work && isNonRealtime()) {
            const std::lock_guard lock{slow_side_};
            instrument_->work();
        }
        const std::optional<Transport> transport = transport_.now();
        std::size_t size = std::min(static_cast<std::size_t>(to - from), longest_block);
        if (transport && transport->rolling && transport->position < 0) {
            size = std::min(size, static_cast<std::size_t>(-transport->position));
        }
        std::array<std::span<float>, most_channels> channels;
        for (std::size_t channel = 0; channel < channels_; ++channel) {
            channels[channel] = {audio.getWritePointer(static_cast<int>(channel), from), size};
        }
        bypass_.process(*instrument_, {std::span{channels}.first(channels_), bypassed, send, transport});
        transport_.advance(static_cast<SampleCount>(size));
        from += static_cast<int>(size);
    }
}

void Processor::getStateInformation(juce::MemoryBlock& bytes) {
    SavedState state{{std::string{plugin_key}, std::string{traits_.id}}, {zoom.id(), zoom.saved_text()}};
    for (const Parameter* parameter : parameters_) {
        state[parameter->setting().id()] = parameter->setting().saved_text();
    }
    const std::lock_guard lock{slow_side_};
    instrument_->save(state);
    const std::string text = write_state(state);
    bytes.replaceAll(text.data(), text.size());
}

void Processor::setStateInformation(const void* bytes, int size) {
    auto state = parse_state({static_cast<const char*>(bytes), static_cast<std::size_t>(std::max(size, 0))});
    if (!state || (*state)[std::string{plugin_key}] != traits_.id) {
        return;
    }
    const auto saved_position = [&](const Setting& setting) {
        const auto entry = state->find(setting.id());
        return entry == state->end() ? setting.initial_position() : setting.position_of_text(entry->second);
    };
    if (!std::all_of(parameters_.begin(), parameters_.end(),
                     [&](const Parameter* parameter) { return saved_position(parameter->setting()).has_value(); })) {
        return;
    }
    if (const std::lock_guard lock{slow_side_}; !instrument_->restore(*state)) {
        return;
    }
    for (Parameter* parameter : parameters_) {
        parameter->move_to(*saved_position(parameter->setting()));
    }
    zoom.move_to(saved_position(zoom).value_or(zoom.initial_position()));
}

juce::AudioProcessorEditor* Processor::createEditor() {
    return new Editor{*this, make_panel_(*this)};
}

} // namespace natlock::plugins
