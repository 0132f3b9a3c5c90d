#include "io/audio/audio_stream.hpp"

#include "io/audio/mpeg_frames.hpp"
#include "io/audio/unreadable_audio.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>

namespace natlock::app {
namespace {

/// A badly damaged file has thousands.
constexpr std::size_t most_faults_listed = 5;
/// Stamps in whole seconds, from two files, may disagree by this much.
constexpr Seconds stamp_tolerance = 2_s;

std::string format_text(const AudioFormat& format) {
    return fmt::format("{} at {} Hz", counted(format.channels, "channel"), format.rate.value());
}

} // namespace

AudioStream::AudioStream(InputFile& input, const std::optional<AudioFormat>& raw)
    : input_{input}, window_{input}, raw_{raw.has_value()} {
    if (raw) {
        part_ = std::make_unique<AudioPart>(input, *raw);
    } else if (ahead(1).empty()) {
        throw Failure{fmt::format("cannot read {}: it is empty", input.name())};
    } else {
        skip_metadata();
        start_ = open_part();
    }
    parts_ = 1;
    format_ = part_->format();
    if (input_.size()) {
        place_ = part_->end();
        skip_metadata();
        expected_frames_ = file_type(ahead(file_type_bytes)) == nullptr ? part_->expected_frames() : std::nullopt;
    }
}

std::string_view AudioStream::ahead(std::size_t count) {
    return input_.size() ? window_.at(place_, count) : input_.peek(count);
}

void AudioStream::advance(std::size_t count) {
    if (input_.size()) {
        place_ += static_cast<std::int64_t>(count);
    } else {
        input_.skip(count);
    }
}

void AudioStream::spool() {
    if (!input_.size()) {
        input_.spool();
        place_ = 0;
    }
}

/// Tags, and after a part also the chunks that close a WAV file.
void AudioStream::skip_metadata() {
    constexpr std::size_t most_held = 1U << 20U;
    for (std::size_t padding = parts_ > 0 ? 1 : 0;;) {
        // Waiting for no more than this keeps live audio from being held up.
        const std::string_view head = ahead(tag_head_bytes);
        if (file_type(head) != nullptr) {
            return;
        }
        const bool tag = tag_length(head) > 0;
        const std::size_t length = tag ? tag_length(head) : parts_ > 0 ? metadata_length(head) : 0;
        if (length == 0 && padding > 0 && head.starts_with('\0')) {
            --padding;
            advance(1);
            continue;
        }
        if (length > most_held) {
            spool();
        }
        const bool whole = input_.size() ? static_cast<std::int64_t>(length) <= window_.size() - place_
                                         : ahead(length).size() >= length;
        if (length == 0 || !whole) {
            return;
        }
        advance(length);
        padding = tag ? most_held : 1;
    }
}

/// Passes over bytes that start no part, and counts them unless they are zeros that fill out the input.
void AudioStream::skip_to_part() {
    if (!input_.size() && (ahead(1).empty() || is_wav(ahead(start_bytes)))) {
        return;
    }
    spool();
    const std::int64_t from = place_;
    bool zeros = true;
    for (; place_ < window_.size(); ++place_) {
        const std::string_view head = ahead(file_type_bytes);
        // Further on, only the commonest types are sought. A steady tone in plain samples can look like MPEG frames.
        const bool candidate = place_ == from || (follows_mpeg_ && head.starts_with('\xFF')) ||
                               std::string_view{"RFfO"}.find(head.front()) != std::string_view::npos;
        if (const FileType* type = candidate ? file_type(head) : nullptr; type != nullptr && type->distinct) {
            break;
        }
        zeros = zeros && head.front() == '\0';
    }
    constexpr std::int64_t too_few_for_audio = 8;
    const bool padding = place_ == window_.size() ? zeros || place_ - from < too_few_for_audio : zeros && parts_ == 0;
    if (place_ > from && !padding) {
        first_unread_ = unread_places_++ == 0 ? frames_read_ : first_unread_;
        unread_bytes_ += place_ - from;
    }
}

std::optional<BroadcastStart> AudioStream::open_part() {
    if (!input_.size()) {
        const std::optional<WavHeader> header = read_wav_header(input_);
        if (header && header->format.encoding != Encoding::coded) {
            part_ = std::make_unique<AudioPart>(input_, *header);
            return header->start;
        }
        if (const std::string_view head = ahead(file_type_bytes);
            file_type(head) == nullptr && !head.starts_with('\xFF')) {
            throw unreadable_audio(input_.name(), head, ""); // it may have no end
        }
        spool();
    }
    const std::optional<WavHeader> header = read_wav_header(input_, place_);
    if (header && header->holds_mpeg) {
        const std::int64_t wav = place_;
        advance(header->data_offset);
        const std::int64_t audio = place_;
        follows_mpeg_ = true;
        skip_metadata();
        skip_to_part();
        place_ = place_ < window_.size() ? place_ : wav;
        if (header->data_bytes > window_.size() - audio && !measure_mpeg_run(window_, place_).cut) {
            add_fault(std::nullopt, "is cut short: it holds less than its header declares");
        }
    }
    follows_mpeg_ = starts_mpeg(ahead(file_type_bytes));
    part_ = std::make_unique<AudioPart>(input_, place_);
    return header ? header->start : std::nullopt;
}

void AudioStream::open_next_part() {
    for (std::string& fault : part_->faults()) {
        add_fault(part_start_, std::move(fault));
    }
    place_ = part_->end();
    part_.reset();
    if (raw_) {
        return;
    }
    skip_metadata();
    skip_to_part();
    if (ahead(1).empty()) {
        return;
    }
    part_start_ = frames_read_;
    ++parts_;
    std::optional<BroadcastStart> stamp;
    try {
        stamp = open_part();
    } catch (const Failure& failure) {
        stopped_ = fmt::format("with a part that is unreadable ({})", failure.what());
        return;
    }
    if (const AudioFormat next = part_->format(); next.rate != format_.rate || next.channels != format_.channels) {
        stopped_ = fmt::format("with {}, not {}", format_text(next), format_text(format_));
        part_.reset();
    } else if (stamp && start_) {
        const SampleCount late = stamp->samples_since_midnight - start_->samples_since_midnight - frames_read_;
        const Seconds step{std::remainder(to_seconds(late, format_.rate).value(), 86'400)};
        if (abs(step) > stamp_tolerance) {
            add_fault(part_start_, fmt::format("is stamped {} {} the end of what it is joined to, so times of day from "
                                               "there on are wrong",
                                               clock_text(abs(step)), step > 0_s ? "after" : "before"));
        }
    }
}

SampleBlock AudioStream::read() {
    while (part_) {
        if (const SampleBlock block = part_->read(); block.size() > 0) {
            frames_read_ += static_cast<SampleCount>(block.size()) / format_.channels;
            return block;
        }
        open_next_part();
    }
    return {};
}

void AudioStream::add_fault(std::optional<SampleCount> part_start, std::string text) {
    if (faults_.size() < most_faults_listed) {
        faults_.push_back({part_start, std::move(text)});
    } else {
        ++further_faults_;
    }
}

std::string AudioStream::time_text(SampleCount frames) const {
    return clock_text(to_seconds(frames, format_.rate));
}

std::vector<std::string> AudioStream::warnings() const {
    const std::string& name = input_.name();
    std::vector<std::string> found;
    found.reserve(faults_.size());
    for (const Fault& fault : faults_) {
        found.push_back(parts_ > 1 && fault.part_start
                            ? fmt::format("the part of {} from {} {}", name, time_text(*fault.part_start), fault.text)
                            : name + ' ' + fault.text);
    }
    if (further_faults_ > 0) {
        found.push_back(fmt::format("{} has {} more such faults", name, further_faults_));
    }
    if (unread_places_ > 0) {
        found.push_back(fmt::format(
            "{} has {} bytes that may be audio and could not be read, {} {}", name, unread_bytes_,
            unread_places_ > 1 ? fmt::format("in {} places from", unread_places_) : "at", time_text(first_unread_)));
    }
    if (!stopped_.empty()) {
        found.push_back(
            fmt::format("{} goes on after {} {}; the rest was not read", name, time_text(frames_read_), stopped_));
    }
    if (found.empty() && !part_ && frames_read_ == 0) {
        found.push_back(name + " holds no audio");
    }
    return found;
}

} // namespace natlock::app
