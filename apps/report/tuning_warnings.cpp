#include "report/tuning_warnings.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {
namespace {

using analysis::Tuning;

/// A threshold that is advised lies this far below the weakest tone.
constexpr Decibels threshold_margin = 6_dB;
/// Seven of ZVEI's tones are from 0.5% to 1.2% below ours, and a radio may add a little.
constexpr double lowest_zvei_ratio = 0.985;
constexpr double highest_zvei_ratio = 0.997;

/// "3.0% high", or "0.5% to 1.2% low".
std::string offset_text(const Tuning& tuning) {
    const auto percent = [](double ratio) { return fmt::format("{:.1f}%", 100 * std::abs(ratio - 1)); };
    const bool high = tuning.speed > 1;
    const std::string size = tuning.is_one_ratio() ? percent(tuning.speed)
                                                   : percent(high ? tuning.lowest : tuning.highest) + " to " +
                                                         percent(high ? tuning.highest : tuning.lowest);
    return size + (high ? " high" : " low");
}

/// "a.wav: " or "a.wav: from about 3:05, ".
std::string opening_of(const Tuning& tuning, const TuningContext& context) {
    const Seconds start = to_seconds(tuning.start_sample.value_or(0), context.position_rate);
    return context.name + (start < 1_s ? ": " : fmt::format(": from about {}, ", clock_text(start, 0)));
}

std::string speed_option(double speed) {
    return fmt::format("--speed {:.4f}", speed);
}

/// `ratio` is 44.1/48 or its inverse.
std::string mistaken_rate_text(double ratio, Hertz stated_rate) {
    const std::string_view consequence = "and then every command has been read as its neighbour";
    const std::string option = fmt::format("--speed {:.5f}", ratio);
    // 22.05 kHz is taken for 24 kHz, or 96 kHz for 88.2 kHz, in the same way.
    const Hertz likely_rate = stated_rate / ratio;
    const double octaves = std::log2(likely_rate / (ratio < 1 ? 48_kHz : 44.1_kHz));
    if (std::abs(octaves - std::round(octaves)) < 1e-6) {
        return fmt::format(
            "If they are Natlock's, the audio was probably sampled at {:g} kHz, not {:g} kHz, {}. {} corrects that",
            likely_rate / 1_kHz, stated_rate / 1_kHz, consequence, option);
    }
    return fmt::format("If they are Natlock's, audio sampled at {} kHz may have been taken for {} kHz on its way here, "
                       "{}. {} corrects that",
                       ratio < 1 ? "48" : "44.1", ratio < 1 ? "44.1" : "48", consequence, option);
}

std::string decoded_warning(const Tuning& tuning, const TuningContext& context) {
    const std::string fact = fmt::format("{}the tones are all {}. ", opening_of(tuning, context), offset_text(tuning));
    const std::string advice = speed_option(context.speed * tuning.speed);
    if (const std::optional<double> ratio = tuning.mistaken_rate(); ratio && context.speed == 1) {
        return fmt::format("{}{}. If it only plays {}, use {}", fact, mistaken_rate_text(*ratio, context.stated_rate),
                           tuning.speed > 1 ? "fast" : "slow", advice);
    }
    const bool like_zvei = tuning.lowest >= lowest_zvei_ratio && tuning.highest <= highest_zvei_ratio;
    return fmt::format("{}They may not be Natlock's tones{}. {}", fact,
                       like_zvei ? ": a ZVEI radio call is about 1% lower" : "",
                       tuning.is_one_ratio() ? "If the recording plays at the wrong speed, " + advice + " corrects that"
                                             : "A wrong speed would move them all by one ratio");
}

std::optional<std::string> unread_warning(const Tuning& tuning, const TuningContext& context) {
    const bool off = std::abs(tuning.speed - 1) > analysis::decoded_speed_range;
    const bool guessed = std::abs(tuning.speed - 1) > analysis::found_speed_range;
    const bool weak = tuning.weakest < context.threshold;
    const double speed = context.speed * tuning.speed;
    // A tape at half or twice its speed may be a little beyond that.
    const double advised = std::clamp(speed, lowest_speed, highest_speed);
    if (std::abs(speed / advised - 1) > analysis::decoded_speed_range) {
        return std::nullopt;
    }

    std::string fact = tuning.tones == 1 ? "there is a steady tone" : "there are steady tones";
    std::string options;
    if (off) {
        fact += tuning.tones == 1 ? fmt::format(" that may be {}, {}", name_of(tuning.commonest), offset_text(tuning))
                : guessed         ? " with Natlock's spacing but far from its frequencies"
                                  : fmt::format(" with Natlock's spacing but {}", offset_text(tuning));
        options = guessed || context.speed != 1 || !context.can_find_speed
                      ? speed_option(advised)
                      : fmt::format("--speed auto (or {})", speed_option(advised));
    }
    if (weak) {
        fact += fmt::format("{} {} {} dBFS, below the threshold", off ? ", and" : " of Natlock's",
                            tuning.tones == 1 ? "at" : "as weak as", number_text(tuning.weakest.value(), 0));
        options +=
            fmt::format("{}--threshold {:.0f}", off ? " with " : "", (tuning.weakest - threshold_margin).value());
    }
    return fmt::format("{}{}. {}{} would read {}", opening_of(tuning, context), fact,
                       guessed ? fmt::format("If {:.0f} Hz is Normal, ", speed * frequency_of(Command::normal).value())
                               : "",
                       options, tuning.tones == 1 ? "it" : "them");
}

} // namespace

std::vector<std::string> tuning_warnings(const analysis::Mistuning& mistuning, const TuningContext& context) {
    std::vector<std::string> warnings;
    const auto& [decoded, unread] = mistuning;
    if (decoded) {
        warnings.push_back(decoded_warning(*decoded, context));
    }
    // Near the decoder's limit, some tones of one line are read and others are not.
    const bool told = decoded && unread && unread->weakest >= context.threshold &&
                      std::abs(unread->speed - decoded->speed) < analysis::decoded_speed_range / 2;
    if (const std::optional<std::string> warning = unread && !told ? unread_warning(*unread, context) : std::nullopt) {
        warnings.push_back(*warning);
    }
    return warnings;
}

std::string found_speed_note(const std::string& name, double speed) {
    return fmt::format("{} plays {}, and was read with {}", name,
                       speed == 1 ? "at its true speed"
                                  : fmt::format("{:.2f}% {}", 100 * std::abs(speed - 1), speed > 1 ? "fast" : "slow"),
                       speed_option(speed));
}

std::optional<std::string> found_speed_doubt(const std::string& name, const Tuning& found, Hertz stated_rate) {
    if (const std::optional<double> ratio = found.mistaken_rate()) {
        return fmt::format("{}: a wrong sample rate puts the tones there too. {}", name,
                           mistaken_rate_text(*ratio, stated_rate));
    }
    if (!found.has_normal && std::abs(found.speed - 1) > analysis::decoded_speed_range) {
        return fmt::format(
            "{}: none of the tones that gave the speed was Normal. If they are not Natlock's, or are more than 4% out, "
            "the commands are wrong",
            name);
    }
    return std::nullopt;
}

std::string speed_not_found_warning(const std::string& name, bool only_start) {
    return fmt::format("{}: --speed auto found no steady Natlock tones within 4% of their frequencies{}, so the speed "
                       "was left as it is",
                       name, only_start ? " at the start of the stream" : "");
}

} // namespace natlock::app
