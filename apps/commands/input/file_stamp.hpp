#pragma once

// Whether one file of a recorder follows another, by their time stamps or their names.

#include "io/audio/audio_reader.hpp"

namespace natlock::app {

/// What places a file that has been read among its neighbours.
struct FileStamp {
    std::string name;
    AudioFormat format;
    std::optional<BroadcastStart> start; ///< of the Broadcast WAV
    SampleCount frames = 0;
};

/// The samples from the end of `earlier` to the start of `later`, which has its rate: negative for an overlap, and 0 if
/// the stamps are too coarse to show a difference. They are those of Broadcast WAVs, or dates and times in the names.
std::optional<SampleCount> stamped_gap(const FileStamp& earlier, const FileStamp& later);

/// How much higher the later name's number is, if the names differ only in one number of a few digits.
std::optional<int> numbering_step(const std::string& earlier, const std::string& later);

/// The formats agree, and the stamps meet or, where there are none, the numbers in the names are consecutive.
bool evidently_follows(const FileStamp& earlier, const FileStamp& later);

} // namespace natlock::app
