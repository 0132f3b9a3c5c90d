#include "commands/video/compare.hpp"

#include "commands/video/input.hpp"
#include "io/audio/audio_writer.hpp"
#include "io/errors.hpp"
#include "io/system/output_file.hpp"
#include "report/terminal.hpp"
#include "report/video_report.hpp"

#include <natlock/coder/encoder.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <utility>

namespace natlock::app {
namespace {

/// The channels of the GE1M/540 and the PA1M/544.
constexpr std::size_t most_remotes = 64; // as many as a live mixing point takes

/// The coders' output, a channel for each source.
class ToneFile {
public:
    ToneFile(const std::string& path, std::size_t channels, const std::vector<std::string>& others,
             std::optional<Seconds> length)
        : writer_{path, {rate, static_cast<int>(channels)}, others, length},
          samples_(static_cast<std::size_t>(to_samples(picture_period, rate))), frames_(samples_.size() * channels) {
        for (std::size_t channel = 0; channel < channels; ++channel) {
            encoders_.emplace_back(rate);
        }
    }

    void write_picture(const std::vector<Command>& commands) {
        for (std::size_t channel = 0; channel < encoders_.size(); ++channel) {
            encoders_[channel].select(commands[channel]);
            encoders_[channel].process(samples_);
            for (std::size_t i = 0; i < samples_.size(); ++i) {
                frames_[i * encoders_.size() + channel] = samples_[i];
            }
        }
        writer_.write(frames_);
    }

    void commit() { writer_.commit(); }

private:
    static constexpr Hertz rate = 48_kHz;

    AudioWriter writer_;
    std::vector<Encoder> encoders_;
    std::vector<float> samples_;
    std::vector<float> frames_;
};

/// The inputs and their comparators, run together a picture at a time.
class MixingPoint {
public:
    explicit MixingPoint(const CompareSettings& settings)
        : rate_{settings.rate}, keeps_traces_{!settings.html.empty()}, local_{settings.local, settings.encoding, rate_},
          comparators_(settings.remotes.size()), volts_(static_cast<std::size_t>(picture_period * rate_)) {
        for (const std::string& path : settings.remotes) {
            sources_.emplace_back(path, settings.encoding, rate_, &local_);
            results_.emplace_back().name = sources_.back().name();
        }
    }

    [[nodiscard]] const VideoInput& local() const { return local_; }
    [[nodiscard]] Seconds time() const { return time_; }

    /// The command for each source, Normal once it has ended. Nothing when there is no pair left.
    std::optional<std::vector<Command>> next_picture() {
        const std::optional<video::PictureAnalysis> local = local_.next(volts_);
        if (!local) {
            return std::nullopt;
        }
        const video::Display local_display = keeps_traces_ ? local->display(volts_, *local) : video::Display{};
        const Seconds length = to_seconds(std::ssize(volts_), rate_);
        std::vector<Command> commands(sources_.size(), Command::normal);
        bool any = false;
        for (std::size_t i = 0; i < sources_.size(); ++i) {
            if (const std::optional<video::PictureAnalysis> remote = sources_[i].next(volts_)) {
                SourceResult& result = results_[i];
                const video::Comparison comparison = comparators_[i].compare(local->reading(), remote->reading());
                // A capture often ends raggedly, so one broken picture does not displace a steady one.
                const bool steady = local->steady() && remote->steady();
                if (!std::exchange(result.steady, steady) || steady) {
                    result.local = local->reading();
                    result.remote = remote->reading();
                    result.comparison = comparison;
                    result.end = time_ + length;
                    if (keeps_traces_) {
                        result.local_display = local_display;
                        result.remote_display = remote->display(volts_, comparison.error ? *local : *remote);
                    }
                }
                if (keeps_traces_) {
                    result.record(comparison, time_ + length);
                }
                commands[i] = comparison.command;
                any = true;
            }
        }
        time_ += length;
        return any ? std::optional{commands} : std::nullopt;
    }

    const std::vector<SourceResult>& finish() {
        local_.finish();
        for (const VideoInput& source : sources_) {
            source.finish();
        }
        return results_;
    }

private:
    Hertz rate_;
    bool keeps_traces_;
    VideoInput local_;
    std::deque<VideoInput> sources_;
    std::vector<video::SourceComparator> comparators_;
    std::vector<SourceResult> results_;
    std::vector<float> volts_; ///< each input's picture in turn
    Seconds time_;
};

} // namespace

void compare_video(const CompareSettings& settings) {
    if (settings.remotes.size() > most_remotes) {
        throw UsageError{fmt::format("give at most {} sources, not {}", most_remotes, settings.remotes.size())};
    }
    std::vector<std::string> files = settings.remotes;
    files.push_back(settings.local);
    if (std::count(files.begin(), files.end(), "-") > 1) {
        throw UsageError{"only one input can be standard input"};
    }
    const int to_standard_output = (settings.wav == "-" ? 1 : 0) + (settings.html == "-" ? 1 : 0);
    if (to_standard_output + (settings.json ? 1 : 0) > 1) {
        throw UsageError{"only one of --json, --wav and --html can go to standard output"};
    }

    MixingPoint mixing_point{settings};
    std::optional<ToneFile> tones;
    if (!settings.wav.empty()) {
        tones.emplace(settings.wav, settings.remotes.size(), files, mixing_point.local().length());
        files.push_back(settings.wav);
    }
    const auto page = open_if_named(settings.html, files);

    Progress progress{"comparing", mixing_point.local().length()};
    while (const auto commands = mixing_point.next_picture()) {
        if (tones) {
            tones->write_picture(*commands);
        }
        progress.update(mixing_point.time());
    }
    progress.clear();
    const std::vector<SourceResult>& results = mixing_point.finish();

    if (page) {
        page->write(video_html(mixing_point.local().name(), results));
        page->commit();
    }
    if (tones) {
        tones->commit();
    }
    if (to_standard_output == 0) {
        print(settings.json ? video_json(results) : video_text(results));
    }
}

} // namespace natlock::app
