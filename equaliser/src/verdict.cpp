#include "cross_check.hpp"
#include "raw_measurement.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace natlock::equaliser {
namespace {

namespace limits = lineup_limits;
using Findings = std::vector<LineFinding>;
using Signal = LineMeasurement::Signal;

constexpr Dbfs dead_level = -70_dBFS;
/// Below this, quantising alone can make a third harmonic above its limit.
constexpr Dbfs finely_quantised_level = -40_dBFS;
/// Tones from our own coder lie far closer than this to the line fitted through their frequencies.
constexpr Hertz fit_tolerance = 0.05_Hz;
/// Hum above this, relative to a tone, earns a remark.
constexpr Decibels remarkable_hum = -20_dB;
constexpr auto equalise_advice = "Save an equaliser, and give it to the decoder.";

/// The tone for which a figure is greatest.
template <class Figure>
const ToneMeasurement& worst(const LineMeasurement& line, Figure figure) {
    return *std::max_element(line.tones.begin(), line.tones.end(),
                             [&](const auto& a, const auto& b) { return figure(a) < figure(b); });
}

const ToneMeasurement& weakest(const LineMeasurement& line) {
    return worst(line, [](const auto& tone) { return -tone.level; });
}

const ToneMeasurement& strongest(const LineMeasurement& line) {
    return worst(line, [](const auto& tone) { return tone.level; });
}

const ToneMeasurement& noisiest(const LineMeasurement& line) {
    return worst(line, [](const auto& tone) { return -tone.signal_to_noise; });
}

LineFinding nothing_heard(const RawMeasurement& raw) {
    if (raw.loudest < dead_level) {
        return {Verdict::fail, "dead-channel",
                fmt::format("The channel is dead: it is silent, with nothing above {:g} dBFS.", dead_level.value()),
                "Check the cabling, the input and the channel, and that the far end was sending."};
    }
    return {
        Verdict::fail, "no-signal",
        fmt::format("No line-up sequence or steady tone was found, only other sound or noise, at up to {:.0f} dBFS. "
                    "The circuit may be dead.",
                    raw.loudest.value()),
        "Check the circuit and the channel, and record while the far end is sending."};
}

void check_clipping(const RawMeasurement& raw, const LineMeasurement& line, Findings& findings) {
    const bool at_full_scale =
        (raw.combs && raw.combs->at_full_scale) ||
        std::any_of(raw.tones.begin(), raw.tones.end(), [](const auto& tone) { return tone && tone->at_full_scale; });
    const auto overloaded = [&](Command tone, const char* what, Decibels found, Decibels limit) {
        findings.push_back(
            {Verdict::fail, "clipping",
             fmt::format(
                 "Something is clipping or overloaded: the {} tone has {:.1f}% of {}, and the limit is {:.0f}%.",
                 name_of(tone), 100 * amplitude_ratio(found), what, 100 * amplitude_ratio(limit)),
             "Send at a lower level or find the overloaded stage, and measure again."});
    };
    const auto third_harmonic = [&](const ToneMeasurement& tone) {
        return tone.level > finely_quantised_level ? raw.tones[index_of(tone.command)]->third_harmonic : std::nullopt;
    };
    const ToneMeasurement& distorted = worst(line, [](const auto& each) { return each.distortion; });
    const ToneMeasurement& flattened = worst(line, third_harmonic);
    if (at_full_scale) {
        findings.push_back({Verdict::fail, "clipping", "The recording is clipping: the signal reaches full scale.",
                            "Turn down the input gain or send at a lower level, and measure again."});
    } else if (distorted.distortion > limits::distortion) {
        overloaded(distorted.command, "distortion", *distorted.distortion, limits::distortion);
    } else if (const std::optional<Decibels> third = third_harmonic(flattened); third > limits::third_harmonic) {
        overloaded(flattened.command, "third harmonic", *third, limits::third_harmonic);
    }
}

/// Whether all of the signal arrived.
void check_arrival(const RawMeasurement& raw, Findings& findings) {
    std::string missing;
    bool dropped_out = raw.combs && raw.combs->dropped_out;
    for (const Command command : all_tones) {
        if (const auto& tone = raw.tones[index_of(command)]) {
            dropped_out |= raw.signal == Signal::sequence && tone->dropped_out;
        } else {
            missing += fmt::format("{}{}", missing.empty() ? "" : ", ", name_of(command));
        }
    }
    if (raw.cut_short) {
        const auto* const where = !raw.combs                ? "only part of it was heard"
                                  : raw.combs->cut_at_start ? "its start is missing"
                                                            : "its end is missing";
        findings.push_back({Verdict::fail, "cut-short", fmt::format("The sequence is cut short: {}.", where),
                            "Record again, from before the sequence starts until after it ends."});
    } else if (!missing.empty()) {
        findings.push_back({Verdict::fail, "missing-tones",
                            fmt::format("Some tones are missing or never steady: {}.", missing),
                            raw.signal == Signal::sequence
                                ? "Check the circuit's bandwidth, noise and joints, and measure again."
                                : "Hold each of the eight tones for at least a second, or send the line-up sequence."});
    } else if (dropped_out) {
        findings.push_back({Verdict::fail, "dropout", "The signal dropped out during the sequence.",
                            "Look for a bad joint, a fading link or an overloaded computer, and measure again."});
    }
}

void check_quality(const LineMeasurement& line, Findings& findings) {
    if (const ToneMeasurement& tone = noisiest(line); tone.signal_to_noise < limits::signal_to_noise) {
        findings.push_back(
            {Verdict::fail, "noise",
             fmt::format("The line is too noisy: the {} tone has {:.1f} dB signal to noise, and needs {:g} dB.",
                         name_of(tone.command), tone.signal_to_noise.value(), limits::signal_to_noise.value()),
             "Send at a higher level or find a quieter circuit; an equaliser cannot help."});
    }
    const auto error = [](const ToneMeasurement& tone) { return abs(tone.frequency - frequency_of(tone.command)); };
    if (const ToneMeasurement& tone = worst(line, error); error(tone) > limits::frequency_error) {
        findings.push_back(
            {Verdict::fail, "frequency",
             fmt::format("The tones are off frequency: the {} tone is {:.1f} Hz out, and the limit is {:g} Hz.",
                         name_of(tone.command), error(tone).value(), limits::frequency_error.value()),
             "Check the sample rates at both ends, and the circuit's carrier frequencies."});
    }
}

/// The spread of levels that the line's own equaliser would leave. It cannot follow a very steep or ragged response.
Decibels equalised_spread(LineMeasurement line) {
    const Equaliser filter{lowest_sample_rate, equaliser_for(line).value_or(EqualiserDesign{})};
    for (ToneMeasurement& tone : line.tones) {
        tone.level = tone.level + filter.response(tone.frequency).gain;
    }
    return *level_spread(line);
}

void check_response(const LineMeasurement& line, Findings& findings) {
    const auto add = [&](bool curable, const char* cause, std::string reason) {
        findings.push_back({curable ? Verdict::needs_equaliser : Verdict::fail, cause, std::move(reason),
                            curable ? equalise_advice : "That is beyond the equaliser: find a better circuit."});
    };
    if (const Decibels spread = *level_spread(line); spread > limits::level_spread) {
        add(spread <= greatest_equaliser_slope && equalised_spread(line) <= limits::level_spread, "tilt",
            fmt::format("The tones differ in level by {:.1f} dB, and the limit is {:g} dB. The {} tone is the weakest.",
                        spread.value(), limits::level_spread.value(), name_of(weakest(line).command)));
    }
    if (const Decibels gain = above(weakest(line).level, line.sent_level); gain < limits::least_gain) {
        add(-gain <= greatest_equaliser_gain, "level",
            fmt::format("The line loses {:.1f} dB at the {} tone, and the limit is {:g} dB.", -gain.value(),
                        name_of(weakest(line).command), -limits::least_gain.value()));
    }
    if (const Decibels gain = above(strongest(line).level, line.sent_level); gain > limits::greatest_gain) {
        add(-gain >= least_equaliser_gain, "level",
            fmt::format("The line gains {:.1f} dB at the {} tone, and the limit is {:g} dB.", gain.value(),
                        name_of(strongest(line).command), limits::greatest_gain.value()));
    }
    if (const std::optional<Seconds> spread = delay_spread(line); spread > limits::delay_spread) {
        const bool quiet = noisiest(line).signal_to_noise >= limits::quiet;
        add(*spread <= (quiet ? limits::usable_delay_spread : limits::usable_delay_spread_in_noise), "group-delay",
            fmt::format("The tones differ in delay by {:.2f} ms, and the limit is {:g} ms. The equaliser takes off up "
                        "to {:g} ms.",
                        *spread / 1_ms, limits::delay_spread / 1_ms, 2 * greatest_equaliser_delay / 1_ms));
    }
}

void check_hum(const LineMeasurement& line, Findings& findings) {
    const ToneMeasurement& tone = worst(line, [](const auto& each) { return each.hum; });
    if (tone.hum > remarkable_hum) {
        const bool harmful = tone.hum > limits::hum;
        findings.push_back(
            {harmful ? Verdict::needs_equaliser : Verdict::pass, "hum",
             fmt::format("Hum is strong, at {:+.1f} dB relative to the {} tone, and the limit is {:+g} dB.",
                         tone.hum->value(), name_of(tone.command), limits::hum.value()),
             fmt::format("Check the earthing and the isolating transformers. {}",
                         harmful ? equalise_advice : "The decoder filters out this much.")});
    }
}

void add_remarks(const RawMeasurement& raw, const LineMeasurement& line, Findings& findings) {
    if (const std::optional<LineFinding> remark = check_comb(raw)) {
        findings.push_back(*remark);
    } else {
        int hits = raw.combs->hits;
        for (const auto& tone : raw.tones) {
            hits += tone->hits;
        }
        if (hits > 0) {
            findings.push_back({Verdict::pass, "hits",
                                fmt::format("Clicks, phase hits or slips disturbed the sequence {}.",
                                            hits == 1 ? "once" : fmt::format("{} times", hits)),
                                "The figures come from the stretches between them."});
        }
    }
    const FrequencyError fit{*line.clock_offset, *line.shift};
    const auto misfit = [&](const auto& tone) {
        return abs(tone.frequency - fit.arriving(frequency_of(tone.command)));
    };
    if (const Hertz most = misfit(worst(line, misfit)); most > fit_tolerance) {
        findings.push_back(
            {Verdict::pass, "inexact-tones",
             fmt::format("A clock offset and a shift explain the frequencies only to {:.2f} Hz.", most.value()),
             "The tones were not sent exactly, or they wander, so do not rely on those two figures."});
    }
}

} // namespace

void judge(const RawMeasurement& raw, LineMeasurement& measurement) {
    Findings findings;
    if (!measurement.tones.empty()) {
        check_clipping(raw, measurement, findings);
    }
    std::optional<LineFinding> change = check_speed(raw);
    if (!change && findings.empty()) {
        change = check_gain(raw); // clipping compresses too, and has been named
    }
    if (change) {
        findings.push_back(*change); // which is the cause of any tone that seems to be missing or broken
    } else if (measurement.tones.empty() && !raw.cut_short && raw.signal == Signal::none) {
        findings.push_back(nothing_heard(raw));
    } else {
        check_arrival(raw, findings);
    }
    measurement.whole = findings.empty();
    if (const std::optional<LineFinding> room = raw.cut_short ? std::nullopt : check_reverberation(raw)) {
        findings.insert(change ? findings.end() : findings.begin(), *room);
    }
    if (!measurement.tones.empty()) {
        check_quality(measurement, findings);
    }
    if (measurement.whole) {
        check_response(measurement, findings);
        check_hum(measurement, findings);
        if (std::all_of(findings.begin(), findings.end(),
                        [](const auto& each) { return each.verdict == Verdict::pass; })) {
            findings.insert(findings.begin(), {Verdict::pass, "within-limits", "All eight tones are within the limits.",
                                               "The circuit can be used as it is."});
        }
        add_remarks(raw, measurement, findings);
    }
    std::stable_sort(findings.begin(), findings.end(),
                     [](const auto& a, const auto& b) { return a.verdict > b.verdict; });
    measurement.verdict = findings.front().verdict;
    measurement.findings = std::move(findings);
}

} // namespace natlock::equaliser

namespace natlock {

std::optional<std::array<Seconds, tone_count>> tone_delays(const LineMeasurement& measurement) {
    std::array<Seconds, tone_count> delays;
    for (const Command tone : all_tones) {
        const auto point = std::find_if(measurement.response.begin(), measurement.response.end(),
                                        [&](const ResponsePoint& at) { return at.frequency == frequency_of(tone); });
        if (point == measurement.response.end() || !point->group_delay) {
            return std::nullopt;
        }
        delays[index_of(tone)] = *point->group_delay;
    }
    return delays;
}

std::optional<Decibels> level_spread(const LineMeasurement& measurement) {
    if (measurement.tones.empty()) {
        return std::nullopt;
    }
    return above(equaliser::strongest(measurement).level, equaliser::weakest(measurement).level);
}

std::optional<Seconds> delay_spread(const LineMeasurement& measurement) {
    const auto delays = tone_delays(measurement);
    if (!delays) {
        return std::nullopt;
    }
    const auto range = std::minmax_element(delays->begin(), delays->end());
    return *range.second - *range.first;
}

} // namespace natlock
