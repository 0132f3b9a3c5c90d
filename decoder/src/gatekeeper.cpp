#include "gatekeeper.hpp"

#include <cmath>
#include <numbers>

namespace natlock::decoding {

Gatekeeper::Gatekeeper(const FrontEnd& front_end, const believing::Leniency& leniency)
    : front_end_{front_end}, leniency_{leniency}, rivals_{front_end} {}

void Gatekeeper::reset() {
    evidence_ = 0;
    offset_sum_ = 0;
    offset_weight_ = 0;
    heard_ = {};
}

bool Gatekeeper::is_pure(const LineMemory& line, Command tone, float power, Step end) {
    if (line.noise() > believing::hopeless_noise * power) {
        return false;
    }
    const ToneFit fit = line.fit(tone, end - believing::glance, end);
    if (2 * fit.power < power || fit.residue > believing::pure.residue * fit.power || !line.in_tune(tone, fit, 0)) {
        return false;
    }
    if (is_nearer_scale(line, tone, fit)) {
        return false;
    }
    const Rivals rivals = rivals_.beside(fit);
    return rivals.strongest <= believing::pure.rival && rivals.overtone <= believing::overtone;
}

bool Gatekeeper::is_lost_line(const Measurement& measurement) const {
    const auto [less, more] = std::minmax(measurement.power, lost_line_.power);
    return measurement.tone == Command::normal && measurement.fit.from < lost_line_.expected_until &&
           more <= believing::returning_level * less;
}

/// Whether a fit is within this fraction of a note of the equal-tempered scale.
bool Gatekeeper::is_on_scale(const ToneFit& fit, double tolerance) const {
    const double semitones = 12 * std::log2(front_end_.frequency_at(fit.turn) / believing::concert_pitch);
    return std::abs(semitones - std::round(semitones)) / 12 * std::numbers::ln2 <= tolerance;
}

/// Whether a fit is near a note, and clearly nearer to that than to our tone.
bool Gatekeeper::is_nearer_scale(const LineMemory& line, Command tone, const ToneFit& fit) const {
    const double offset = std::abs(line.offset(tone, fit)) - believing::level_errors * line.offset_error(tone, fit);
    return is_on_scale(fit, std::min(believing::scale_tuning, offset - believing::steady_pitch));
}

/// Whether enough tones have been heard with this same tuning.
bool Gatekeeper::is_in_sequence(double offset, double error) const {
    return std::count_if(heard_.begin(), heard_.end(), [&](const Heard& heard) {
               return heard.amplitude > 0 &&
                      std::abs(heard.offset - offset) <=
                          believing::sequence_tuning + believing::tuning_errors * std::min(error, heard.offset_error);
           }) >= believing::sequence_tones;
}

bool Gatekeeper::is_one_whistle(const Rivals& rivals) const {
    const bool far = rivals.frequency < believing::far_below || rivals.frequency > believing::far_above;
    return rivals.strongest <= (far ? believing::far_whistle : leniency_.whistle) &&
           rivals.second <= believing::second_whistle && rivals.overtone <= believing::overtone;
}

Gatekeeper::Verdict Gatekeeper::verdict_on(const LineMemory& line, const Measurement& measurement) {
    using namespace believing;
    using enum Verdict::Kind;
    const ToneFit& fit = measurement.fit;
    const Heard& heard = heard_[index_of(measurement.tone)];
    const bool heard_before = heard.amplitude > 0;
    const double offset = line.offset(measurement.tone, fit);
    const double error = line.offset_error(measurement.tone, fit);
    const float amplitude = std::sqrt(measurement.power);
    const auto level_within = [&](float share) {
        return !heard_before ||
               std::abs(amplitude - heard.amplitude) <=
                   share * std::max(amplitude, heard.amplitude) + level_errors * std::sqrt(line.noise() / fit.length());
    };
    const bool in_tune =
        fit.energy() >= leniency_.least_nats * line.noise() && line.in_tune(measurement.tone, fit, tuning_errors);
    const bool whole = measurement.unbroken || fit.residue <= leniency_.whistle * fit.power;
    if (in_tune && !(measurement.unbroken && fit.residue <= clean.residue * fit.power) &&
        is_in_sequence(offset, error)) {
        return {counts, noisy.time};
    }
    if (!whole && heard_before && level_within(steady_level)) {
        return {proves_nothing}; // a phase hit
    }
    if (!whole || !in_tune || !level_within(beating_level)) {
        return {fails};
    }

    const Rivals rivals = rivals_.beside(fit);
    if (rivals.strongest > noisy.rival && !is_one_whistle(rivals)) {
        return {fails};
    }
    const auto pitch_within = [&](double share) {
        return !heard_before || std::abs(offset - heard.offset) <= share + level_errors * error;
    };
    const bool off_tune =
        std::abs(offset) > (rivals.overtone > strong_overtone ? steady_pitch : exact_tuning) + level_errors * error;
    const bool nearer_scale = is_nearer_scale(line, measurement.tone, fit);
    const bool may_be_note = rivals.overtone > overtone || (off_tune && nearer_scale);
    if (may_be_note && !pitch_within(vibrato)) {
        return {fails};
    }
    if (!level_within(steady_level)) {
        // A whistle too close to be seen apart from the tone beats with it. A struck note only dies away.
        return may_be_note || rivals.strongest > clean.rival ? Verdict{fails}
               : amplitude > heard.amplitude                 ? Verdict{counts, noisy.time}
                                                             : Verdict{proves_nothing};
    }
    if (may_be_note && off_tune) {
        return {counts, is_in_sequence(offset, error) ? noisy.time : longest_note};
    }
    if (nearer_scale && amplitude < heard.amplitude && !level_within(clean_level)) {
        return {fails};
    }
    const bool is_clean = measurement.unbroken && fit.residue <= clean.residue * fit.power &&
                          rivals.strongest <= clean.rival && level_within(clean_level) && !nearer_scale &&
                          (!may_be_note || (pitch_within(steady_pitch) && rivals.overtone <= strong_overtone));
    return {counts, (is_clean ? clean : noisy).time};
}

bool Gatekeeper::weigh(const LineMemory& line, const Measurement& measurement) {
    const ToneFit& fit = measurement.fit;
    if (fit.to - fit.from < believing::glance / 2) {
        return false;
    }
    const Verdict verdict = verdict_on(line, measurement);

    const Heard now{std::sqrt(measurement.power), line.offset(measurement.tone, fit),
                    line.offset_error(measurement.tone, fit)};
    Heard& heard = heard_[index_of(measurement.tone)];
    const float weight = heard.amplitude > 0 ? 1.F / learning::memory : 1;
    heard = {std::lerp(heard.amplitude, now.amplitude, weight), std::lerp(heard.offset, now.offset, double{weight}),
             std::lerp(heard.offset_error, now.offset_error, double{weight})};

    if (verdict.kind != Verdict::Kind::counts) {
        evidence_ = std::max(evidence_ - (verdict.kind == Verdict::Kind::fails ? believing::penalty : 0), 0.F);
        return false;
    }
    evidence_ +=
        is_lost_line(measurement) ? 1 : static_cast<float>(fit.length() / front_end_.step_rate() / verdict.time);
    // Each fit is given the benefit of its own doubt, so their mean has to be in tune too.
    offset_sum_ += now.offset * fit.length();
    offset_weight_ += fit.length();
    return evidence_ >= 1 && std::abs(offset_sum_ / offset_weight_) <= limits::tuning;
}

} // namespace natlock::decoding
