#pragma once

#include <natlock/analysis/report.hpp>

namespace natlock::analysis {

/// Level and signal to noise against time, in slots of a second that double in length as the recording grows.
class QualityLog {
public:
    void add(Seconds time, const ToneReading& reading) {
        for (; time >= slot_length_ * most_slots; slot_length_ = slot_length_ * 2) {
            slots_.resize(most_slots);
            for (std::size_t slot = 0; slot < most_slots / 2; ++slot) {
                slots_[slot] = joined(slots_[2 * slot], slots_[2 * slot + 1]);
            }
            slots_.resize(most_slots / 2);
        }
        slots_.resize(static_cast<std::size_t>(time / slot_length_) + 1);
        slots_.back() = joined(slots_.back(), {1, reading.level, reading.signal_to_noise});
    }

    [[nodiscard]] std::vector<Quality> means() const {
        std::vector<Quality> means;
        for (std::size_t index = 0; index < slots_.size(); ++index) {
            if (const Slot& slot = slots_[index]; slot.readings > 0) {
                means.push_back({slot_length_ * static_cast<double>(index), slot_length_,
                                 slot.level_sum / slot.readings, slot.signal_to_noise_sum / slot.readings});
            }
        }
        return means;
    }

private:
    static constexpr std::size_t most_slots = 256;
    struct Slot {
        double readings = 0;
        Dbfs level_sum;
        Decibels signal_to_noise_sum;
    };

    static Slot joined(Slot a, Slot b) {
        return {a.readings + b.readings, a.level_sum + b.level_sum, a.signal_to_noise_sum + b.signal_to_noise_sum};
    }

    Seconds slot_length_ = 1_s;
    std::vector<Slot> slots_;
};

} // namespace natlock::analysis
