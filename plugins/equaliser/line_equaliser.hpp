#pragma once

#include "common/instrument.hpp"
#include "common/latest.hpp"

#include <natlock/equaliser/equaliser.hpp>

#include <mutex>

namespace natlock::plugins {

/// The equaliser. Its design is a stored one (flat, loaded or learned) with the two knobs on top. It is the same for
/// both channels, and is learned from the first. A learned design is right with the knobs where they then stood, so
/// only their movement since is added to it.
class LineEqualiser final : public Instrument {
public:
    using Levels = std::array<std::optional<Dbfs>, tone_count>;
    struct Report {
        EqualiserDesign whole; ///< with the knobs
        bool learned = false;
        std::string file_name; ///< empty unless the stored design is a file's
        Levels arriving;
    };

    Setting gain{"gain", "Gain", {"dB", least_equaliser_gain.value(), greatest_equaliser_gain.value(), 1}, 0.0};
    Setting slope{
        "slope", "Slope", {"dB", -greatest_equaliser_slope.value(), greatest_equaliser_slope.value(), 1}, 0.0};
    Setting learn{"learn", "Learn"};

    // For any thread but the audio thread.
    void store(const EqualiserDesign& design, const std::string& file_name) { give({design}, file_name); }
    [[nodiscard]] Report report() const;

    [[nodiscard]] Traits traits() const override { return {"equaliser", "Natlock Line Equaliser"}; }
    [[nodiscard]] std::vector<Setting*> settings() override { return {&gain, &slope, &learn}; }
    void prepare(Hertz sample_rate, std::size_t channels) override;
    void process(const Block& block) noexcept override;
    void interrupt() noexcept override;
    [[nodiscard]] SampleCount latency() const override { return filters_.front().latency(); }
    [[nodiscard]] Seconds tail() const override { return 50_ms; }
    void save(SavedState& state) const override;
    bool restore(const SavedState& state) override;

private:
    struct Stored {
        EqualiserDesign design;
        bool learned = false;
        Decibels gain{}; ///< the knobs when it was learned
        Decibels slope{};
        unsigned serial = 0; ///< of the call to store() that it stems from
    };
    struct Heard {
        Stored stored;
        Levels arriving;
    };

    void give(Stored stored, const std::string& file_name);
    /// Needs the lock.
    [[nodiscard]] const Stored& latest() const;
    [[nodiscard]] EqualiserDesign with_knobs(const Stored& stored) const noexcept;
    void review() noexcept;

    // The audio thread's.
    std::vector<Equaliser> filters_;
    std::optional<EqualiserLearner> learner_;
    Heard in_use_;
    bool learning_ = false;
    std::size_t review_period_ = 0;
    std::size_t until_review_ = 0;

    Latest<Stored> to_audio_;
    mutable Latest<Heard> from_audio_;

    mutable std::mutex others_;
    Stored given_;
    std::string file_name_;
};

} // namespace natlock::plugins
