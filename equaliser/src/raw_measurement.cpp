#include "raw_measurement.hpp"

#include "cross_check.hpp"
#include "design.hpp"
#include "frames.hpp"
#include "sequence.hpp"

#include <natlock/internal/statistics.hpp>

#include <algorithm>

namespace natlock {
namespace equaliser {
namespace {

/// How far from its expected place each tone is looked for.
constexpr Seconds search_margin = 1.5 * frame_length;
/// A tone that is short by more than this has lost a piece.
constexpr Seconds length_tolerance = 30_ms;

/// When one tone gives way to the next, to a millisecond or two: the moment when they are equally strong.
Seconds changeover(const SampleHistory& recording, Seconds expected, const ToneMeasurement& from,
                   const ToneMeasurement& to) {
    constexpr Seconds window = 40_ms;
    constexpr Seconds step = 2_ms;
    const std::vector<float> samples =
        excerpt(recording, expected - search_margin - window / 2, 2 * search_margin + window);
    const std::vector<Phasor> before = phasors(samples, from.frequency, window, step);
    const std::vector<Phasor> after = phasors(samples, to.frequency, window, step);
    const double balance = amplitude_ratio(above(to.level, from.level));
    Seconds found = expected - search_margin - step / 2;
    for (std::size_t i = 0; i < before.size(); ++i) {
        found += std::abs(before[i]) * balance > std::abs(after[i]) ? step : 0_s;
    }
    return found;
}

/// From the tones, and from the comb if it can be believed.
std::vector<ResponsePoint> response_of(const RawMeasurement& raw, bool with_comb) {
    std::vector<ResponsePoint> points = with_comb ? raw.combs->points : std::vector<ResponsePoint>{};
    const auto group_delay_at = [&](Hertz frequency) {
        const std::optional<ResponsePoint> point = with_comb ? raw.combs->at(frequency) : std::nullopt;
        return point ? point->group_delay : std::nullopt;
    };
    for (const ToneMeasurement& tone : raw.heard()) {
        const Hertz sent = frequency_of(tone.command);
        points.push_back({sent, above(tone.level, raw.sent_level), group_delay_at(sent)});
    }
    const Seconds reference = group_delay_at(frequency_of(Command::normal)).value_or(0_s);
    for (ResponsePoint& point : points) {
        if (point.group_delay) {
            *point.group_delay -= reference;
        }
    }
    std::sort(points.begin(), points.end(), [](const auto& a, const auto& b) { return a.frequency < b.frequency; });
    return points;
}

/// The straight line through the tones' frequency errors: a clock scales frequencies, and a carrier adds to them.
/// Nothing with fewer than three tones.
std::optional<FrequencyError> fit_frequency_error(const std::vector<ToneMeasurement>& tones) {
    if (tones.size() < 3) {
        return std::nullopt;
    }
    LinearRegression error;
    for (const ToneMeasurement& tone : tones) {
        error.add(frequency_of(tone.command).value(), (tone.frequency - frequency_of(tone.command)).value());
    }
    return FrequencyError{FrequencyOffset{error.slope()}, Hertz{error.y_at(0)}};
}

} // namespace

std::vector<ToneMeasurement> RawMeasurement::heard() const {
    std::vector<ToneMeasurement> found;
    for (const std::optional<SteadyTone>& tone : tones) {
        if (tone) {
            found.push_back(tone->measurement);
        }
    }
    return found;
}

RawMeasurement measure_sequence(const SampleHistory& recording, Seconds start, Dbfs sent_level) {
    RawMeasurement raw{LineMeasurement::Signal::sequence, sent_level};
    for (std::size_t index = 0; index < tone_count; ++index) {
        const auto samples =
            excerpt(recording, start + tone_start(index) - search_margin, tone_length + 2 * search_margin);
        if (auto& tone = raw.tones[index] = measure_steady_tone(samples, all_tones[index])) {
            tone->dropped_out |= tone->present < tone_length - length_tolerance;
        }
    }
    const std::optional<FrequencyError> error = fit_frequency_error(raw.heard());
    std::vector<Seconds> starts;
    for (std::size_t index = 1; error && index < tone_count; ++index) {
        if (raw.tones[index - 1] && raw.tones[index]) {
            const Seconds found = changeover(recording, start + tone_start(index), raw.tones[index - 1]->measurement,
                                             raw.tones[index]->measurement);
            starts.push_back(found - error->arriving(tone_start(index)));
        }
    }
    if (!starts.empty()) {
        start = median(starts);
        std::vector<Decibels> ratios;
        for (const ToneMeasurement& tone : raw.heard()) {
            ratios.push_back(tone.signal_to_noise);
        }
        raw.combs = measure_combs(recording, start, *error, sent_level, median(ratios));
        raw.cut_short = raw.combs->cut_at_start || raw.combs->cut_at_end;
    }
    for (std::size_t index = 0; index < tone_count; ++index) {
        const Seconds from = start + error.value_or(FrequencyError{}).arriving(tone_start(index));
        raw.courses.push_back(follow_tone(recording, from, all_tones[index]));
    }
    return raw;
}

LineMeasurement measurement_of(const RawMeasurement& raw, Hertz sample_rate) {
    LineMeasurement measurement;
    measurement.signal = raw.signal;
    measurement.sent_level = raw.sent_level;
    measurement.tones = raw.heard();
    const bool wow = check_speed(raw).has_value();
    measurement.response = response_of(raw, !wow && !check_gain(raw) && !check_comb(raw));
    if (raw.combs) {
        measurement.start_sample = to_samples(raw.combs->start, sample_rate);
    }
    if (const std::optional<FrequencyError> error = fit_frequency_error(measurement.tones); error && !wow) {
        measurement.clock_offset = error->clock_offset;
        measurement.shift = error->shift;
    }
    judge(raw, measurement);
    return measurement;
}

} // namespace equaliser

std::optional<EqualiserDesign> equaliser_for(const LineMeasurement& measurement) {
    using namespace equaliser;
    ToneLevels levels;
    for (const ToneMeasurement& tone : measurement.tones) {
        levels.at(index_of(tone.command)) = tone.level;
    }
    std::optional<EqualiserDesign> design =
        measurement.whole ? design_for_levels(levels, measurement.sent_level) : std::nullopt;
    if (const auto delays = tone_delays(measurement); design && delays) {
        // The opposite of the line's delays, about their middle, and scaled down if they are too far apart.
        const auto range = std::minmax_element(delays->begin(), delays->end());
        const Seconds half_spread = (*range.second - *range.first) / 2;
        const double scale = greatest_equaliser_delay / std::max(half_spread, greatest_equaliser_delay);
        for (std::size_t tone = 0; tone < tone_count; ++tone) {
            design->delay[tone] = (*range.first + half_spread - (*delays)[tone]) * scale;
        }
    }
    return design;
}

} // namespace natlock
