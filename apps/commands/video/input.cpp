#include "commands/video/input.hpp"

#include "io/errors.hpp"
#include "report/terminal.hpp"

#include <fmt/format.h>

#include <bit>

namespace natlock::app {
namespace {

/// One PAL sequence.
constexpr unsigned least_pictures = 2;
/// An input has one second in which to show syncs before it is judged.
constexpr unsigned pictures_on_trial = 25;
/// A good crystal is within this.
constexpr FrequencyOffset notable_rate_error = 50_ppm;

/// Rounded to what the length of a line can tell, unless it is a multiple of a subcarrier.
Hertz likely_rate(const video::LineStandard& standard, double samples_a_line) {
    const Hertz rate = standard.line_frequency * samples_a_line;
    if (standard.colour) {
        const Hertz multiple = standard.colour->subcarrier * std::round(rate / standard.colour->subcarrier);
        if (std::abs(rate / multiple - 1) < 1e-5) {
            return multiple;
        }
    }
    return 100_Hz * std::round(rate / 100_Hz);
}

} // namespace

VideoInput::VideoInput(const std::string& path, std::optional<VideoEncoding> encoding, Hertz rate,
                       const VideoInput* local)
    : reader_{path, encoding, local != nullptr ? local->reader_.encoding() : VideoEncoding::s16}, rate_{rate},
      is_source_{local != nullptr} {}

std::optional<Seconds> VideoInput::length() const {
    return reader_.samples() ? std::optional{to_seconds(*reader_.samples(), rate_)} : std::nullopt;
}

std::optional<video::PictureAnalysis> VideoInput::next(std::span<float> volts) {
    const std::size_t count = ended_ ? 0 : reader_.read(volts);
    if (count < volts.size()) {
        ended_ = true;
        if (pictures_ < least_pictures) {
            blame_sample_format();
            const Seconds found = picture_period * pictures_ + to_seconds(static_cast<SampleCount>(count), rate_);
            throw Failure{fmt::format("{} is too short: at --rate {:.0f} it lasts {:.1f} ms, and {:g} ms are needed",
                                      name(), rate_.value(), std::floor(found / 0.1_ms) / 10,
                                      least_pictures * picture_period / 1_ms)};
        }
        return std::nullopt;
    }
    ++pictures_;
    video::PictureAnalysis picture{volts, rate_};
    steady_pictures_ += picture.steady() ? 1 : 0;
    if (!has_locked_ && picture.reading().timing && (is_source_ || has_pulses(picture.reading()))) {
        has_locked_ = true;
        warn_of_line_rate(*picture.reading().timing);
    } else if (!has_locked_ && std::has_single_bit(pictures_)) { // ever less often, as it is slow
        look_into(volts);
    }
    if (pictures_ == pictures_on_trial) {
        judge();
    }
    return picture;
}

void VideoInput::look_into(std::span<const float> volts) {
    const video::Diagnosis found = video::diagnose(volts, rate_);
    const std::string encoding = name_of(reader_.encoding());
    if (found.sync) {
        fault_ =
            fmt::format("has syncs of only {:.2g} V (read as {}, where full scale is 1 V), more than {:g} dB below "
                        "standard",
                        found.sync->value(), encoding, video::greatest_sync_loss.value());
        fault_is_result_ = is_source_;
    } else if (found.standard != nullptr) {
        const Hertz rate = likely_rate(*found.standard, *found.samples_a_line);
        if (std::abs(rate / rate_ - 1) > video::line_rate_tolerance.value() / 2) {
            blame_sample_format();
            throw Failure{fmt::format("wrong --rate for {}: read as {}, it is {} video at about {:.0f} samples a "
                                      "second, not {:.0f}",
                                      name(), encoding, found.standard->name, rate.value(), rate_.value())};
        }
    } else if (found.inverted) {
        fault_ = "is upside down: its syncs go positive";
        fault_is_result_ = false;
    } else if (found.has_lines) {
        fault_ = fmt::format("has a picture but no syncs (read as {})", encoding);
        fault_is_result_ = is_source_;
    } else if (found.samples_a_line) {
        fault_ = fmt::format("has lines of {:.1f} samples (read as {}), but at --rate {:.0f} they and their field "
                             "syncs are not those of 405, 525 or 625-line video",
                             *found.samples_a_line, encoding, rate_.value());
        fault_is_result_ = false;
    } else if (found.has_signal && fault_.empty()) {
        fault_ = "is not video: it has a large signal, but no syncs at any rate";
    }
}

void VideoInput::finish() const {
    for (const std::string& warning : reader_.warnings()) {
        warn(warning);
    }
    judge();
    if (!has_locked_ && !fault_.empty()) {
        warn(fmt::format("{} {}", name(), fault_));
    }
    if (has_locked_ && steady_pictures_ < pictures_) {
        warn(fmt::format("{} has a cut, a loss of syncs or a jump of burst phase in {} of its {} pictures", name(),
                         pictures_ - steady_pictures_, pictures_));
    }
}

void VideoInput::blame_sample_format() const {
    if (!has_locked_ && reader_.other_format()) {
        throw Failure{fmt::format("wrong sample format for {}: it is not video when read as {}, and seems to hold {}",
                                  name(), name_of(reader_.encoding()), *reader_.other_format())};
    }
}

void VideoInput::judge() const {
    blame_sample_format();
    if (!has_locked_ && !fault_.empty() && !fault_is_result_) {
        throw Failure{fmt::format("{} {}", name(), fault_)};
    }
    if (!has_locked_ && !is_source_) {
        throw Failure{fmt::format("{} is not video, or has no syncs: there is nothing to compare with", name())};
    }
}

void VideoInput::warn_of_line_rate(const video::SyncReading& timing) const {
    const FrequencyOffset offset{timing.standard->line_period() / timing.line_period - 1};
    if (abs(offset) > notable_rate_error) {
        warn(fmt::format("{}: its lines run {:.0f} ppm {} for {} video; check --rate, by which all times are reckoned",
                         name(), abs(offset) / 1_ppm, offset > 0_ppm ? "fast" : "slow", timing.standard->name));
    }
}

} // namespace natlock::app
