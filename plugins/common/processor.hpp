#pragma once

#include "common/bypass.hpp"
#include "common/parameter.hpp"

#include <condition_variable>
#include <mutex>
#include <thread>

namespace natlock::plugins {

class Panel;

/// Bytes set aside for a block's MIDI: over 200 notes, and as much as JUCE's wrappers set aside.
inline constexpr std::size_t midi_space = 2048;

/// Makes a plugin of an instrument: buses, parameters, MIDI, bypass, state, a window and a thread for its slow work.
class Processor final : public juce::AudioProcessor {
public:
    using PanelMaker = std::function<std::unique_ptr<Panel>(Processor&)>;

    Processor(std::unique_ptr<Instrument> instrument, PanelMaker make_panel);
    ~Processor() override;

    [[nodiscard]] Parameter& parameter(const Setting& setting) const;
    /// The sample rate, if the host has prepared one at which the libraries work. If not, audio is left as it is.
    [[nodiscard]] std::optional<Hertz> working_rate() const {
        return ready_ ? std::optional{rate_.load()} : std::nullopt;
    }
    [[nodiscard]] bool is_bypassed() const { return bypassed_; }
    /// Puts back the instrument's passing settings.
    void put_back_passing_settings();
    /// Goes up while the host is calling for audio.
    [[nodiscard]] unsigned blocks_done() const { return blocks_done_; }

    void prepareToPlay(double sample_rate, int usual_block) override;
    void releaseResources() override {}
    void reset() override { interrupted_ = true; }
    void processBlock(juce::AudioBuffer<float>& audio, juce::MidiBuffer& midi) override { run(audio, midi, false); }
    void processBlockBypassed(juce::AudioBuffer<float>& audio, juce::MidiBuffer& midi) override {
        run(audio, midi, true);
    }

    void getStateInformation(juce::MemoryBlock& bytes) override;
    void setStateInformation(const void* bytes, int size) override;

    [[nodiscard]] bool isBusesLayoutSupported(const BusesLayout& layout) const override;
    [[nodiscard]] const juce::String getName() const override { return utf8(traits_.name); }
    [[nodiscard]] bool acceptsMidi() const override { return traits_.takes_notes; }
    [[nodiscard]] bool producesMidi() const override { return traits_.sends_notes; }
    [[nodiscard]] double getTailLengthSeconds() const override { return instrument_->tail().value(); }
    [[nodiscard]] bool hasEditor() const override { return true; }
    juce::AudioProcessorEditor* createEditor() override;

    // JUCE asks for at least one program.
    int getNumPrograms() override { return 1; }
    int getCurrentProgram() override { return 0; }
    void setCurrentProgram(int /*index*/) override {}
    const juce::String getProgramName(int /*index*/) override { return "Default"; }
    void changeProgramName(int /*index*/, const juce::String& /*name*/) override {}

    /// The size of the window, which is saved with the settings but is not a parameter.
    Setting zoom{"zoom", "Zoom", {"%", 70, 250}, 100.0};

private:
    void run(juce::AudioBuffer<float>& audio, juce::MidiBuffer& midi, bool bypassed) noexcept;
    void run_part(juce::AudioBuffer<float>& audio, int from, int to, bool bypassed) noexcept;
    void read_transport() noexcept;
    void work_until_closed();

    std::unique_ptr<Instrument> instrument_;
    Instrument::Traits traits_;
    PanelMaker make_panel_;
    std::vector<Parameter*> parameters_;
    Bypass bypass_;
    TransportTracker transport_;
    std::size_t channels_ = 0;
    juce::MidiBuffer notes_out_;
    std::atomic<Hertz> rate_;
    std::atomic<bool> ready_ = false;
    std::atomic<bool> bypassed_ = false;
    std::atomic<bool> interrupted_ = false;
    std::atomic<unsigned> blocks_done_ = 0;

    std::mutex slow_side_;
    std::condition_variable closing_;
    bool closed_ = false;
    std::thread worker_;
};

/// The plugin made of an instrument and its front panel.
template <class SomeInstrument, class SomePanel>
juce::AudioProcessor* new_processor() {
    auto instrument = std::make_unique<SomeInstrument>();
    auto make_panel = [&shown = *instrument](Processor& processor) {
        return std::make_unique<SomePanel>(processor, shown);
    };
    return new Processor{std::move(instrument), make_panel};
}

} // namespace natlock::plugins
