#pragma once

#include "common/notes.hpp"
#include "common/setting.hpp"
#include "common/state.hpp"
#include "common/transport.hpp"

#include <natlock/dsp/callback.hpp>

#include <span>

namespace natlock::plugins {

inline constexpr std::size_t most_channels = 2;
/// A host's longer blocks are cut up, so that working space has a fixed size.
inline constexpr std::size_t longest_block = 512;

/// Samples to be changed in place: one or two channels of the same length, from 1 to longest_block.
struct Block {
    std::span<const std::span<float>> channels;
    bool bypassed = false;
    Callback<Note> send;
    std::optional<Transport> transport; ///< a block never crosses position 0

    [[nodiscard]] std::size_t size() const { return channels.front().size(); }
};

/// What a plugin does, apart from its dealings with the host and its window. It knows nothing of JUCE.
///
/// The noexcept functions belong to the audio thread, and neither allocate nor lock. Of prepare(), work(), save() and
/// restore() only one runs at a time, and prepare() never runs during process().
class Instrument {
public:
    struct Traits {
        std::string_view id; ///< marks its saved state
        std::string_view name;
        bool has_input = true;
        bool takes_notes = false;
        bool sends_notes = false;
        bool has_slow_work = false;
    };

    virtual ~Instrument() = default;

    [[nodiscard]] virtual Traits traits() const = 0;
    /// In the order that the host lists them.
    [[nodiscard]] virtual std::vector<Setting*> settings() = 0;

    /// Those that a standalone program puts back each time that it is opened.
    [[nodiscard]] virtual std::vector<Setting*> passing_settings() { return {}; }

    /// Starts afresh. The rate is one at which the libraries work.
    virtual void prepare(Hertz sample_rate, std::size_t channels) = 0;
    virtual void process(const Block& block) noexcept = 0;
    /// A note, which counts from the next sample.
    virtual void play(const Note& /*note*/) noexcept {}
    /// The host has stopped or jumped, or has ended all notes.
    virtual void interrupt() noexcept {}
    /// Whatever is too slow for the audio thread. If the traits ask for it, it is called often, once prepared.
    virtual void work() {}

    /// The delay that the host should make up for.
    [[nodiscard]] virtual SampleCount latency() const { return 0; }
    /// How long the output can go on after the input.
    [[nodiscard]] virtual Seconds tail() const { return 0_s; }

    /// Adds what the settings do not hold.
    virtual void save(SavedState& /*state*/) const {}
    /// Takes it back; or changes nothing and gives false.
    virtual bool restore(const SavedState& /*state*/) { return true; }
};

} // namespace natlock::plugins
