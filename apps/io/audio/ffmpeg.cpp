#include "io/audio/ffmpeg.hpp"

#include <fmt/format.h>

#include <sstream>

namespace natlock::app {

std::unique_ptr<ChildProcess> start_ffmpeg(const InputFile& input, const FileType& type) {
    std::istringstream line{fmt::format(
        "ffmpeg -nostdin -nostats -hide_banner -loglevel level+info -protocol_whitelist {} -f {} -i {} "
        "-map 0:a:0 -map_metadata -1 -c:a pcm_f32le -flush_packets 0 -f wav pipe:1",
        ffmpeg_standard_input.substr(0, ffmpeg_standard_input.find(':')), type.demuxer, ffmpeg_standard_input)};
    std::vector<std::string> words;
    for (std::string word; line >> word;) {
        words.push_back(word);
    }
    return ChildProcess::start(std::move(words), input);
}

FfmpegOutcome finish_ffmpeg(ChildProcess& ffmpeg) {
    const bool succeeded = ffmpeg.finish();
    FfmpegOutcome outcome;
    bool describes_input = true;
    bool plain = false;
    std::istringstream lines{ffmpeg.messages()};
    for (std::string line; std::getline(lines, line);) {
        const auto has = [&line](std::string_view text) { return line.find(text) != std::string::npos; };
        describes_input = describes_input && !has("Stream mapping:");
        plain = plain || (describes_input && (has("Input #0, caf") || has("Input #0, wav") || has("Input #0, w64") ||
                                              has("Input #0, au,")));
        outcome.audio_tracks += describes_input && has("  Stream #0:") && has(": Audio: ") ? 1 : 0;
        for (const std::string_view level : {"[error] ", "[fatal] ", "[warning] "}) {
            // Of the warnings, only these tell of lost audio. A plain stream ends in a "corrupt" packet when it is
            // whole.
            const bool matters = level != "[warning] " || (has("corrupt") && !plain) || has("duplicated MOOV");
            if (outcome.error.empty() && has(level) && matters) {
                outcome.error =
                    has("matches no streams") ? "it has no audio" : line.substr(line.find(level) + level.size());
            }
        }
    }
    if (const std::string path = std::string{ffmpeg_standard_input} + ": "; outcome.error.starts_with(path)) {
        outcome.error.erase(0, path.size());
    }
    if (outcome.error.starts_with("Protocol not found")) {
        outcome.error = "this ffmpeg is too old: install version 6 or later";
    }
    outcome.error.erase(outcome.error.find_last_not_of(". \r") + 1);
    if (outcome.error.empty() && !succeeded) {
        outcome.error = "it stopped before the end";
    }
    return outcome;
}

} // namespace natlock::app
