#include "commands/input/file_sequence.hpp"

#include "io/errors.hpp"
#include "io/system/utf8_path.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <utility>

namespace natlock::app {
namespace {

bool can_be_opened_twice(const std::string& path) {
    std::error_code ignored; // the reader will say what is wrong
    return path != "-" && !std::filesystem::is_other(to_path(path), ignored);
}

FileStamp stamp_of(const AudioReader& reader) {
    return {reader.name(), reader.format(), reader.start()};
}

} // namespace

FileSequence::FileSequence(std::vector<std::string> paths, const std::optional<AudioFormat>& raw,
                           std::optional<Seconds> limit)
    : paths_{std::move(paths)}, raw_{raw}, reader_{std::make_unique<AudioReader>(paths_.front(), raw)},
      stamp_{stamp_of(*reader_)}, name_{stamp_.name}, duration_{reader_->duration()},
      frames_left_{limit ? to_samples(*limit, format().rate) : std::numeric_limits<SampleCount>::max()} {
    if (const std::optional<BroadcastStart>& start = stamp_.start; start && start->date) {
        start_time_.emplace(*start->date, to_seconds(start->samples_since_midnight, format().rate));
    }
    for (const std::string& path : std::span{paths_}.subspan(1)) {
        std::optional<Seconds> length;
        if (can_be_opened_twice(path)) {
            const AudioReader reader{path, raw};
            refuse_other_format(reader);
            length = reader.duration();
        }
        duration_ = duration_ && length ? std::optional{*duration_ + *length} : std::nullopt;
    }
    if (paths_.size() > 1) {
        name_ +=
            fmt::format(" to {} ({} files)", paths_.back() == "-" ? "standard input" : paths_.back(), paths_.size());
    }
}

bool FileSequence::can_be_read_again() const {
    return std::all_of(paths_.begin(), paths_.end(), can_be_opened_twice);
}

void FileSequence::refuse_other_format(const AudioReader& reader) const {
    const auto described = [](const AudioFormat& audio) {
        return fmt::format("{} at {} Hz", counted(audio.channels, "channel"), audio.rate.value());
    };
    if (reader.format().rate != format().rate || reader.format().channels != format().channels) {
        throw Failure{fmt::format("cannot join {} to {}: it has {}, not {}", reader.name(), stamp_.name,
                                  described(reader.format()), described(format()))};
    }
}

std::size_t FileSequence::read() {
    while (gap_ == 0 && frames_left_ > 0) {
        const SampleCount frames = std::min(static_cast<SampleCount>(reader_->read()), frames_left_);
        if (frames > 0) {
            frames_left_ -= frames;
            stamp_.frames += frames;
            return frames_ = static_cast<std::size_t>(frames);
        }
        if (index_ + 1 == paths_.size()) {
            break;
        }
        open_next();
    }
    return frames_ = 0;
}

SampleCount FileSequence::skip_gap() {
    return std::exchange(gap_, 0);
}

void FileSequence::open_next() {
    warnings_ = warnings();
    reader_.reset();
    reader_ = std::make_unique<AudioReader>(paths_[++index_], raw_);
    refuse_other_format(*reader_);
    check_join(std::exchange(stamp_, stamp_of(*reader_)));
}

void FileSequence::check_join(const FileStamp& earlier) {
    const auto length = [this](SampleCount frames) {
        const Seconds time = to_seconds(frames, format().rate);
        return time < 60_s ? length_text(time) : clock_text(time);
    };
    const std::optional<SampleCount> gap = stamped_gap(earlier, stamp_);
    if (!gap) {
        if (numbering_step(earlier.name, stamp_.name).value_or(1) != 1) {
            warnings_.push_back(fmt::format("{} was joined straight after {}, but their numbers do not follow: check "
                                            "that no file is missing or out of order",
                                            stamp_.name, earlier.name));
        }
    } else if (*gap > 0) {
        gap_ = std::max<SampleCount>(*gap - lateness_, 0);
        lateness_ -= *gap - gap_;
        warnings_.push_back(fmt::format("by their time stamps, there is a gap of {} between {} and {}: nothing is "
                                        "known of the line in that time",
                                        length(*gap), earlier.name, stamp_.name));
    } else if (*gap < 0) {
        lateness_ -= *gap;
        warnings_.push_back(fmt::format(
            "by their time stamps, {} overlaps {} by {}{}. All the audio was read, so later times are {} after those "
            "of the stamps",
            stamp_.name, earlier.name, length(-*gap), -*gap >= earlier.frames ? ": check the order of the files" : "",
            length(lateness_)));
    }
}

std::vector<std::string> FileSequence::warnings() const {
    std::vector<std::string> all = warnings_;
    const std::vector<std::string> latest = reader_->warnings();
    all.insert(all.end(), latest.begin(), latest.end());
    return all;
}

} // namespace natlock::app
