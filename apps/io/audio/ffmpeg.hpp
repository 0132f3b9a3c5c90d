#pragma once

#include "io/audio/file_type.hpp"
#include "io/system/child_process.hpp"

namespace natlock::app {

/// Has ffmpeg turn the first audio track of an input, which has a size, into a WAV stream. Null if it is not
/// installed. It is told the type and not the file's name, so it opens no other file and no address.
std::unique_ptr<ChildProcess> start_ffmpeg(const InputFile& input, const FileType& type);

struct FfmpegOutcome {
    std::string error; ///< the first; empty if all went well
    int audio_tracks = 0;
};

/// Call it once the stream has ended.
FfmpegOutcome finish_ffmpeg(ChildProcess& ffmpeg);

} // namespace natlock::app
