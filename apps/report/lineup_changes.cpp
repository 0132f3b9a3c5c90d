#include "report/lineup_changes.hpp"

#include "report/analysis/clock.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {
namespace {

/// The least change of a figure that is reported: more than two measurements of one line differ by.
struct LeastChange {
    double on_any_line;
    double at_30_db = 0; ///< twice the meter's worst error at that signal to noise, which grows with the noise
};
constexpr LeastChange least_gain_change_db{0.5, 0.04};
constexpr LeastChange least_band_change_db{3, 0.8};
constexpr LeastChange least_delay_change_ms{0.2, 0.08};
constexpr LeastChange least_clock_change_ppm{10, 2.4};
constexpr LeastChange least_shift_change_hz{0.1, 0.003};
constexpr LeastChange least_impurity_change_db{3};
constexpr LeastChange least_round_trip_change_ms{1};

const ResponsePoint* point_at(const LineMeasurement& line, Hertz frequency) {
    const auto found = std::find_if(line.response.begin(), line.response.end(),
                                    [&](const ResponsePoint& point) { return point.frequency == frequency; });
    return found == line.response.end() ? nullptr : &*found;
}

double tone_gain_db(const LineMeasurement& line, Command tone) {
    return point_at(line, frequency_of(tone))->gain.value();
}

double mean_gain_db(const LineMeasurement& line) {
    double sum = 0;
    for (const Command tone : all_tones) {
        sum += tone_gain_db(line, tone);
    }
    return sum / tone_count;
}

double tilt_db(const LineMeasurement& line) {
    return tone_gain_db(line, all_tones.front()) - tone_gain_db(line, all_tones.back());
}

double worst_snr_db(const LineMeasurement& line) {
    const auto is_noisier = [](const auto& a, const auto& b) { return a.signal_to_noise < b.signal_to_noise; };
    return std::min_element(line.tones.begin(), line.tones.end(), is_noisier)->signal_to_noise.value();
}

template <class Unit>
std::optional<double> counted_in(std::optional<Quantity<Unit>> value, Quantity<Unit> unit) {
    return value ? std::optional{*value / unit} : std::nullopt;
}

struct LineComparison {
    const LineMeasurement& before;
    const LineMeasurement& now;
    std::vector<LineChange> changes{};

    [[nodiscard]] double least(LeastChange change) const {
        const Decibels more_noise = 30_dB - Decibels{std::min(worst_snr_db(before), worst_snr_db(now))};
        return std::max(change.on_any_line, change.at_30_db * amplitude_ratio(more_noise));
    }

    void add(std::string_view figure, std::string_view label, std::string_view unit, int decimals,
             std::optional<double> was, std::optional<double> is) {
        const auto shown = [&](std::optional<double> value) {
            return value ? fmt::format("{} {}", fixed_text(*value, decimals), unit) : "below the noise";
        };
        changes.push_back({figure, was, is, fmt::format("{} was {}, and is now {}.", label, shown(was), shown(is))});
    }

    /// A figure that either lacks is not compared.
    void compare(std::string_view figure, std::string_view label, std::string_view unit, int decimals,
                 std::optional<double> was, std::optional<double> is, LeastChange change) {
        if (was && is && std::abs(*is - *was) >= least(change)) {
            add(figure, label, unit, decimals, was, is);
        }
    }

    /// The point that has changed most beyond what the changes of gain and tilt explain.
    void compare_shape() {
        const double gain_change = mean_gain_db(now) - mean_gain_db(before);
        const double tilt_change = std::abs(tilt_db(now) - tilt_db(before));
        const ResponsePoint* worst = nullptr;
        double worst_excess = 0;
        for (const ResponsePoint& point : now.response) {
            if (const ResponsePoint* earlier = point_at(before, point.frequency)) {
                // A tilt moves a tone by up to half its size, and goes on for about as far again each side of them.
                const double allowed = is_tone(point.frequency) ? least(least_gain_change_db) + tilt_change / 2
                                                                : least(least_band_change_db) + 2 * tilt_change;
                const double excess = std::abs((point.gain - earlier->gain).value() - gain_change) - allowed;
                if (excess > worst_excess) {
                    worst_excess = excess;
                    worst = &point;
                }
            }
        }
        if (worst != nullptr) {
            add("response_db", fmt::format("The gain at {:.0f} Hz", worst->frequency.value()), "dB", 1,
                point_at(before, worst->frequency)->gain.value(), worst->gain.value());
        }
    }

    /// The tone whose delay has changed most.
    void compare_delays() {
        const auto was = tone_delays(before);
        const auto is = tone_delays(now);
        if (was && is) {
            const auto change = [&](Command tone) { return abs((*is)[index_of(tone)] - (*was)[index_of(tone)]); };
            const Command tone = *std::max_element(all_tones.begin(), all_tones.end(),
                                                   [&](Command a, Command b) { return change(a) < change(b); });
            compare("group_delay_ms", fmt::format("The delay of the {} tone against Normal", name_of(tone)), "ms", 2,
                    (*was)[index_of(tone)] / 1_ms, (*is)[index_of(tone)] / 1_ms, least_delay_change_ms);
        }
    }

    /// Hum or distortion, of the worst tone. It has changed only if it is now, or was, above both lines' noise.
    void compare_impurity(std::string_view figure, std::string_view label,
                          std::optional<Decibels> ToneMeasurement::*member) {
        const auto worst = [&](const LineMeasurement& line) {
            std::optional<Decibels> found;
            for (const ToneMeasurement& tone : line.tones) {
                found = std::max(found, tone.*member);
            }
            return counted_in(found, 1_dB);
        };
        const double noise_db = -std::min(worst_snr_db(before), worst_snr_db(now));
        const auto heard = [&](const LineMeasurement& line) { return worst(line).value_or(noise_db); };
        if (std::abs(heard(now) - heard(before)) >= least(least_impurity_change_db) &&
            std::max(worst(now), worst(before)) > noise_db) {
            add(figure, label, "dB", 1, worst(before), worst(now));
        }
    }
};

/// "fail (noise)".
std::string verdict_and_cause(const LineMeasurement& line) {
    const std::string& cause = line.findings.front().cause;
    return line.verdict == Verdict::pass || cause.empty() ? std::string{name_of(line.verdict)}
                                                          : fmt::format("{} ({})", name_of(line.verdict), cause);
}

bool verdict_changed(const MeasuredLine& line) {
    return verdict_and_cause(line.earlier->result.measurement) != verdict_and_cause(line.measurement);
}

} // namespace

bool can_be_compared(const MeasuredLine& line) {
    return line.earlier && line.earlier->result.measurement.whole && line.measurement.whole;
}

std::vector<LineChange> changed_figures(const MeasuredLine& line) {
    if (!can_be_compared(line)) {
        return {};
    }
    const LineMeasurement& before = line.earlier->result.measurement;
    const LineMeasurement& now = line.measurement;
    LineComparison both{before, now};
    both.compare("gain_db", "The tones' mean gain", "dB", 1, mean_gain_db(before), mean_gain_db(now),
                 least_gain_change_db);
    both.compare("tilt_db", "The tilt, from the lowest tone down to the highest,", "dB", 1, tilt_db(before),
                 tilt_db(now), least_gain_change_db);
    both.compare_shape();
    both.compare_delays();
    both.compare("snr_db", "The worst tone's signal to noise", "dB", 1, worst_snr_db(before), worst_snr_db(now),
                 least_impurity_change_db);
    both.compare_impurity("hum_db", "Hum", &ToneMeasurement::hum);
    both.compare_impurity("distortion_db", "Distortion", &ToneMeasurement::distortion);
    both.compare("clock_ppm", "The clock offset", "ppm", 0, counted_in(before.clock_offset, 1_ppm),
                 counted_in(now.clock_offset, 1_ppm), least_clock_change_ppm);
    both.compare("shift_hz", "The carrier shift", "Hz", 2, counted_in(before.shift, 1_Hz), counted_in(now.shift, 1_Hz),
                 least_shift_change_hz);
    both.compare("round_trip_ms", "The round trip", "ms", 1, counted_in(line.earlier->result.round_trip, 1_ms),
                 counted_in(line.round_trip, 1_ms), least_round_trip_change_ms);
    return both.changes;
}

std::optional<bool> has_changed(const MeasuredLine& line) {
    if (verdict_changed(line)) {
        return true;
    }
    return can_be_compared(line) ? std::optional{!changed_figures(line).empty()} : std::nullopt;
}

std::string comparison_title(const MeasuredLine& line) {
    const SavedLineup& earlier = line.earlier->result;
    const std::string date = RecordingClock{TimeOfDay::read(earlier.time)}.dated(0_s, 0);
    return fmt::format("Against {}, channel {}{}{}", line.earlier->file, earlier.channel, date.empty() ? "" : ", ",
                       date);
}

std::vector<std::string> comparison_sentences(const MeasuredLine& line) {
    const LineMeasurement& before = line.earlier->result.measurement;
    std::vector<std::string> sentences;
    if (verdict_changed(line)) {
        sentences.push_back(fmt::format("The verdict was {}, and is now {}.", verdict_and_cause(before),
                                        verdict_and_cause(line.measurement)));
    }
    for (const LineChange& change : changed_figures(line)) {
        sentences.push_back(change.text);
    }
    if (sentences.empty() && can_be_compared(line)) {
        sentences.emplace_back("Nothing has changed by more than the meter's own error.");
    }
    if (!can_be_compared(line)) {
        sentences.push_back(fmt::format("The figures are not compared, as {} cannot be relied on.",
                                        before.whole ? "the new ones" : "the earlier ones"));
    } else if (tone_delays(before).has_value() != tone_delays(line.measurement).has_value()) {
        sentences.emplace_back(
            "Only one of the two has group delay and the response between the tones, so those are not compared.");
    }
    return sentences;
}

} // namespace natlock::app
