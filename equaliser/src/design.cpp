#include "design.hpp"

#include <algorithm>

namespace natlock {
namespace equaliser {

double place_of(Command tone) noexcept {
    return std::log(frequency_of(tone) / frequency_of(Command::normal)) /
           std::log(frequency_of(all_tones.back()) / frequency_of(all_tones.front()));
}

EqualiserDesign within_limits(EqualiserDesign design) noexcept {
    for (Decibels& gain : design.gain) {
        gain = std::isnan(gain.value()) ? 0_dB : std::clamp(gain, least_equaliser_gain, greatest_equaliser_gain);
    }
    const Decibels ceiling = *std::min_element(design.gain.begin(), design.gain.end()) + greatest_equaliser_slope;
    for (Decibels& gain : design.gain) {
        gain = std::min(gain, ceiling);
    }
    for (Seconds& delay : design.delay) {
        delay =
            std::isnan(delay.value()) ? 0_s : std::clamp(delay, -greatest_equaliser_delay, greatest_equaliser_delay);
    }
    return design;
}

std::optional<EqualiserDesign> design_for_levels(const ToneLevels& levels, Dbfs wanted) noexcept {
    std::array<std::size_t, tone_count> heard{};
    std::size_t count = 0;
    for (std::size_t tone = 0; tone < tone_count; ++tone) {
        if (levels[tone]) {
            heard[count++] = tone;
        }
    }
    if (count == 0) {
        return std::nullopt;
    }
    EqualiserDesign design;
    for (std::size_t tone = 0; tone < tone_count; ++tone) {
        std::size_t low = heard.front();
        std::size_t high = heard[count - 1];
        if (tone > low && tone < high) {
            const std::size_t* next = std::lower_bound(heard.data(), heard.data() + count, tone);
            low = next[-1];
            high = next[0];
        }
        const auto from_low = [&](std::size_t other) { return place_of(all_tones[other]) - place_of(all_tones[low]); };
        const double share = low == high ? 0 : from_low(tone) / from_low(high);
        design.gain[tone] = above(wanted, *levels[low]) - above(*levels[high], *levels[low]) * share;
    }
    return within_limits(design);
}

} // namespace equaliser

EqualiserDesign equaliser_by_hand(Decibels gain, Decibels slope) noexcept {
    EqualiserDesign design;
    for (const Command tone : all_tones) {
        design.gain[index_of(tone)] = gain + slope * equaliser::place_of(tone);
    }
    return equaliser::within_limits(design);
}

} // namespace natlock
