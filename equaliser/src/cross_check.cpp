#include "cross_check.hpp"

#include "sequence.hpp"

#include <natlock/internal/statistics.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace natlock::equaliser {
namespace {

// The sweeps in tests/equaliser/cross_check_test.cpp guard each of these from both sides.

/// This much takes 0.2 dB off the comb at the tones. Opus at 12 kbit/s makes less than half of it.
constexpr Seconds least_wander = 15_us;
/// The r.m.s. difference between the tones and the comb that noise cannot make at 0 dB signal to noise.
constexpr Decibels least_disagreement = 0.6_dB;
/// A changing gain makes the differences a smooth curve, and an echo makes them ragged. This is the r.m.s. of their
/// second differences over their own r.m.s., which for random values is √6.
constexpr double greatest_roughness = 0.35;
/// Or they slope, from end to end, by this much and by this many times their scatter about the slope.
struct LeastSlope {
    Decibels size;
    double over_scatter;
};
constexpr LeastSlope least_slope{3_dB, 9};
/// Through a speech codec, which leaves the comb ragged, only this counts, and only if the tones arrive level.
constexpr LeastSlope least_slope_when_levelled{6_dB, 6};
/// No room leaves eight tones this level by chance.
constexpr Decibels levelled_spread = 1.5_dB;
/// Automatic gain leaves less than this share of the line's tilt, unless it also lowers the strongest tone.
constexpr double levelled_share = 0.4;
/// A change of level with time. Speech codecs make up to 1 dB.
constexpr Decibels least_drift = 1_dB;
constexpr Decibels least_drift_in_codec = 3_dB;
/// Taken of a figure of each tone, this quantile holds for six of the eight. Dropouts and cuts spoil fewer.
constexpr double most_tones = 0.25;
/// A typical tone's tail in a room. A speech codec leaves less than -35 dB.
constexpr Decibels least_tail = -27_dB;
/// A room gives this when the direct sound is 8 dB above the reverberation. The live decoder fails from about 5 dB.
constexpr Decibels greatest_ripple = 2.5_dB;

constexpr auto switch_off_advice =
    "Switch off automatic gain, compression and noise suppression, in the recorder and along the circuit, and measure "
    "again.";

LineFinding automatic_gain(const std::string& evidence) {
    return {Verdict::fail, "automatic-gain",
            "Automatic gain or a compressor changes the line while it is measured: " + evidence, switch_off_advice};
}

LineFinding noise_suppression(const std::string& evidence) {
    return {Verdict::fail, "noise-suppression",
            "Noise suppression or a gate changes the line while it is measured: " + evidence, switch_off_advice};
}

template <class Figure>
auto over_courses(const RawMeasurement& raw, double share, Figure figure) {
    std::vector<decltype(figure(raw.courses.front()))> values;
    for (const ToneCourse& course : raw.courses) {
        values.push_back(figure(course));
    }
    return quantile(values, share);
}

bool tones_linger(const RawMeasurement& raw) {
    if (!raw.combs) {
        return false; // the tones' ends are not known
    }
    // The comb follows the last tone, and hides its tail.
    std::array<double, tone_count - 1> tails{};
    std::transform(raw.courses.begin(), raw.courses.end() - 1, tails.begin(),
                   [](const auto& tone) { return tone.tail; });
    return median(tails) > power_ratio(least_tail);
}

template <class Range>
auto spread_of(const Range& values) {
    const auto [least, greatest] = std::minmax_element(values.begin(), values.end());
    return *greatest - *least;
}

double root_mean_square(const std::vector<double>& values) {
    return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0) /
                     static_cast<double>(values.size()));
}

/// The gains, in decibels, at the tones that both the tone itself and the comb have measured.
struct TwoGains {
    std::vector<double> by_tone;
    std::vector<double> by_comb;
    std::vector<double> differences;

    explicit TwoGains(const RawMeasurement& raw) {
        for (const ToneMeasurement& tone : raw.heard()) {
            if (const auto point = raw.combs ? raw.combs->at(frequency_of(tone.command)) : std::nullopt) {
                by_tone.push_back(above(tone.level, raw.sent_level).value());
                by_comb.push_back(point->gain.value());
                differences.push_back(by_tone.back() - by_comb.back());
            }
        }
    }

    [[nodiscard]] bool enough() const { return differences.size() > tone_count / 2; }
    [[nodiscard]] bool disagree() const {
        return enough() && root_mean_square(differences) > least_disagreement.value();
    }

    [[nodiscard]] bool follow_a_curve() const {
        std::vector<double> bends;
        for (std::size_t i = 2; i < differences.size(); ++i) {
            bends.push_back(differences[i] - 2 * differences[i - 1] + differences[i - 2]);
        }
        return root_mean_square(bends) < greatest_roughness * root_mean_square(differences);
    }

    [[nodiscard]] bool follow_a_slope(LeastSlope least) const {
        LinearRegression line;
        for (std::size_t i = 0; i < differences.size(); ++i) {
            line.add(static_cast<double>(i), differences[i]);
        }
        const double slope = std::abs(line.slope()) * static_cast<double>(differences.size() - 1);
        return slope > std::max(least.size.value(), least.over_scatter * line.rms_error());
    }
};

/// Each tone starts strong and is then turned down.
std::optional<LineFinding> check_fading(const RawMeasurement& raw) {
    // Automatic gain also turns down each tone of a rising line, but by no more than its step above the last.
    const TwoGains gains{raw};
    const Decibels step = gains.enough() ? Decibels{spread_of(gains.by_comb)} / (tone_count - 1)
                                         : greatest_equaliser_slope / (tone_count - 1);
    const Decibels fall = over_courses(raw, most_tones, [](const ToneCourse& tone) { return tone.excess; });
    if (fall > least_drift_in_codec && fall > 2 * step) {
        return noise_suppression(fmt::format("each tone fades by {:.0f} dB while it lasts.", fall.value()));
    }
    return std::nullopt;
}

/// The gain changes with time.
std::optional<LineFinding> check_drift(const RawMeasurement& raw) {
    const bool scrambled = raw.combs && raw.combs->scrambled;
    Decibels drift = over_courses(raw, most_tones, [](const ToneCourse& tone) { return abs(tone.excess); });
    if (raw.combs && !scrambled && !raw.combs->dropped_out) {
        drift = std::max(drift, spread_of(raw.combs->gains));
    }
    if (drift > (raw.combs && !scrambled ? least_drift : least_drift_in_codec)) {
        return automatic_gain(
            fmt::format("the gain moves by {:.1f} dB. A fading circuit does the same.", drift.value()));
    }
    return std::nullopt;
}

/// The gain depends on what is sent.
std::optional<LineFinding> check_disagreement(const RawMeasurement& raw) {
    const TwoGains gains{raw};
    if (!gains.disagree()) {
        return std::nullopt;
    }
    const double tone_spread = spread_of(gains.by_tone);
    const double comb_spread = spread_of(gains.by_comb);
    const bool tones_level = tone_spread < levelled_spread.value() && tone_spread < levelled_share * comb_spread;
    const bool systematic = !raw.combs->scrambled && (gains.follow_a_curve() || gains.follow_a_slope(least_slope));
    if (!systematic && !(tones_level && (tones_linger(raw) || gains.follow_a_slope(least_slope_when_levelled)))) {
        return std::nullopt;
    }
    const double offset = median(gains.differences);
    const bool spreads_differ = std::abs(tone_spread - comb_spread) > least_drift.value();
    const std::string evidence =
        spreads_differ
            ? fmt::format("the tones differ in level by {:.1f} dB, but by {:.1f} dB when sent together in the comb.",
                          tone_spread, comb_spread)
            : fmt::format("the tones find {:.1f} dB {} gain than the comb, which is weaker.", std::abs(offset),
                          offset > 0 ? "more" : "less");
    // An expander widens the spread. A suppressor works band by band, and lowers only the weak teeth of the comb.
    const bool expanded = spreads_differ && tone_spread > comb_spread;
    const bool levelled = spreads_differ && tone_spread < levelled_share * comb_spread;
    const bool comb_lowered = *std::min_element(gains.differences.begin(), gains.differences.end()) > 0;
    const bool suppressed = (expanded || (comb_lowered && !levelled)) && !check_drift(raw);
    return suppressed ? noise_suppression(evidence) : automatic_gain(evidence);
}

} // namespace

std::optional<LineFinding> check_speed(const RawMeasurement& raw) {
    std::vector<Seconds> timings;
    std::vector<FrequencyOffset> peaks;
    for (std::size_t tone = 0; tone < tone_count; ++tone) {
        if (!raw.courses.empty() || raw.tones[tone]) {
            const Wander& wander = raw.courses.empty() ? raw.tones[tone]->wander : raw.courses[tone].wander;
            timings.push_back(wander.timing);
            peaks.push_back(wander.peak);
        }
    }
    // Fewer tones than this may be music.
    if (timings.size() <= tone_count / 2 || quantile(timings, most_tones) < least_wander) {
        return std::nullopt;
    }
    return LineFinding{
        Verdict::fail, "wow",
        fmt::format(
            "Wow or flutter changes the line while it is measured: the tones' frequencies swing by about {:.1g}%.",
            100 * median(peaks).value()),
        "Measure the circuit itself, or record it without tape."};
}

std::optional<LineFinding> check_gain(const RawMeasurement& raw) {
    for (const auto check : {check_fading, check_disagreement, check_drift}) {
        if (std::optional<LineFinding> found = raw.courses.empty() ? std::nullopt : check(raw)) {
            return found;
        }
    }
    return std::nullopt;
}

std::optional<LineFinding> check_reverberation(const RawMeasurement& raw) {
    if (!tones_linger(raw) || raw.combs->ripple <= greatest_ripple) {
        return std::nullopt;
    }
    return LineFinding{
        Verdict::fail, "reverberation",
        fmt::format("A room or a late echo prolongs the tones. It scatters the response by {:.1f} dB, and the limit is "
                    "{:g} dB.",
                    raw.combs->ripple.value(), greatest_ripple.value()),
        "Connect by cable, or cure the echo; an equaliser cannot help. A decoder with look-ahead reads more."};
}

std::optional<LineFinding> check_comb(const RawMeasurement& raw) {
    const char* reason = nullptr;
    if (!raw.combs) {
        reason = "Tones alone give no response between them, and cannot show automatic gain.";
    } else if (raw.combs->scrambled || TwoGains{raw}.disagree()) {
        reason = "The comb disagrees with the tones, as it does through a speech codec or with an echo. So the "
                 "response and group delay are not given, and automatic gain may go unseen.";
    } else {
        return std::nullopt;
    }
    return LineFinding{Verdict::pass, "no-response", reason, "The verdict and the equaliser rest on the tones alone."};
}

} // namespace natlock::equaliser
