#include "survey.hpp"

#include "design.hpp"
#include "frames.hpp"
#include "sequence.hpp"
#include "verdict.hpp"

#include <algorithm>

namespace natlock {
namespace equaliser {
namespace {

/// How far from its expected place each tone is looked for.
constexpr Seconds search_margin = 1.5 * frame_length;
/// A tone that is short by more than this has lost a piece.
constexpr Seconds length_tolerance = 30_ms;

Seconds tone_start(std::size_t tone) {
    return comb_length + tone_length * static_cast<double>(tone);
}

/// When one tone gives way to the next, to a millisecond or two: the moment when they are equally strong.
Seconds changeover(const Recording& recording, Seconds expected, const ToneMeasurement& from,
                   const ToneMeasurement& to) {
    constexpr Seconds window = 40_ms;
    constexpr Seconds step = 2_ms;
    const std::vector<float> samples =
        recording.excerpt(expected - search_margin - window / 2, 2 * search_margin + window);
    const std::vector<Phasor> before = phasors(samples, from.frequency, window, step);
    const std::vector<Phasor> after = phasors(samples, to.frequency, window, step);
    const double balance = amplitude_ratio(above(to.level, from.level));
    Seconds found = expected - search_margin - step / 2;
    for (std::size_t i = 0; i < before.size(); ++i) {
        found += std::abs(before[i]) * balance > std::abs(after[i]) ? step : 0_s;
    }
    return found;
}

/// The group delay at any frequency between two neighbouring points.
std::optional<Seconds> group_delay_at(const std::vector<ResponsePoint>& points, Hertz frequency) {
    const auto next =
        std::find_if(points.begin(), points.end(), [&](const auto& at) { return at.frequency > frequency; });
    if (next == points.begin() || next == points.end() || next->frequency - next[-1].frequency > 1.5 * tooth_spacing) {
        return std::nullopt;
    }
    const double share = (frequency - next[-1].frequency) / tooth_spacing;
    return *next[-1].group_delay * (1 - share) + *next->group_delay * share;
}

std::vector<ResponsePoint> response_of(const Survey& survey) {
    const std::vector<ResponsePoint> comb_points = survey.combs ? survey.combs->points : std::vector<ResponsePoint>{};
    std::vector<ResponsePoint> points = comb_points;
    for (const ToneMeasurement& tone : survey.heard()) {
        const Hertz sent = frequency_of(tone.command);
        points.push_back({sent, above(tone.level, survey.sent_level), group_delay_at(comb_points, sent)});
    }
    const Seconds reference = group_delay_at(comb_points, frequency_of(Command::normal)).value_or(0_s);
    for (ResponsePoint& point : points) {
        if (point.group_delay) {
            *point.group_delay -= reference;
        }
    }
    std::sort(points.begin(), points.end(), [](const auto& a, const auto& b) { return a.frequency < b.frequency; });
    return points;
}

} // namespace

std::vector<ToneMeasurement> Survey::heard() const {
    std::vector<ToneMeasurement> found;
    for (const std::optional<SteadyTone>& tone : tones) {
        if (tone) {
            found.push_back(tone->measurement);
        }
    }
    return found;
}

std::optional<FrequencyError> fit_frequency_error(const std::vector<ToneMeasurement>& tones) {
    if (tones.size() < 3) {
        return std::nullopt;
    }
    Hertz mean_sent;
    Hertz mean_error;
    for (const ToneMeasurement& tone : tones) {
        mean_sent += frequency_of(tone.command) / static_cast<double>(tones.size());
        mean_error += (tone.frequency - frequency_of(tone.command)) / static_cast<double>(tones.size());
    }
    double moment = 0;
    double spread = 0;
    for (const ToneMeasurement& tone : tones) {
        const double x = (frequency_of(tone.command) - mean_sent).value();
        moment += x * (tone.frequency - frequency_of(tone.command)).value();
        spread += x * x;
    }
    return FrequencyError{FrequencyOffset{moment / spread}, mean_error - mean_sent * (moment / spread)};
}

Survey survey_sequence(const Recording& recording, Seconds start, Dbfs sent_level) {
    Survey survey{LineMeasurement::Signal::sequence, sent_level};
    for (std::size_t index = 0; index < tone_count; ++index) {
        const auto samples =
            recording.excerpt(start + tone_start(index) - search_margin, tone_length + 2 * search_margin);
        if (auto& tone = survey.tones[index] = measure_steady_tone(samples, all_tones[index])) {
            tone->dropped_out |= tone->present < tone_length - length_tolerance;
        }
    }
    const std::optional<FrequencyError> error = fit_frequency_error(survey.heard());
    std::vector<double> starts;
    for (std::size_t index = 1; error && index < tone_count; ++index) {
        if (survey.tones[index - 1] && survey.tones[index]) {
            const Seconds found = changeover(recording, start + tone_start(index), survey.tones[index - 1]->measurement,
                                             survey.tones[index]->measurement);
            starts.push_back((found - error->arriving(tone_start(index))).value());
        }
    }
    if (!starts.empty()) {
        survey.combs = measure_combs(recording, Seconds{quantile(starts, 0.5)}, *error, sent_level);
        survey.cut_short = survey.combs->cut_at_start || survey.combs->cut_at_end;
    }
    return survey;
}

LineMeasurement measurement_of(const Survey& survey, Hertz sample_rate) {
    LineMeasurement measurement;
    measurement.signal = survey.signal;
    measurement.sent_level = survey.sent_level;
    measurement.tones = survey.heard();
    measurement.response = response_of(survey);
    if (survey.combs) {
        measurement.start_sample = to_samples(survey.combs->start, sample_rate);
    }
    if (const std::optional<FrequencyError> error = fit_frequency_error(measurement.tones)) {
        measurement.clock_offset = error->clock_offset;
        measurement.shift = error->shift;
    }
    judge(survey, measurement);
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
