#pragma once

#include "io/raw_video.hpp"

#include <natlock/video/inspection.hpp>

namespace natlock::app {

/// One file of video, read and measured a picture at a time. It throws a Failure that names the cause if the file is
/// too short, is not video, or has another rate or sample format.
class VideoInput {
public:
    /// A source is given the local video, and may have no syncs. The local video must have them.
    VideoInput(const std::string& path, std::optional<VideoEncoding> encoding, Hertz rate,
               const VideoInput* local = nullptr);

    [[nodiscard]] const std::string& name() const { return reader_.name(); }
    [[nodiscard]] std::optional<Seconds> length() const;

    /// Reads the next picture into `volts`, which sets its length. Nothing once the video has ended.
    std::optional<video::PictureAnalysis> next(std::span<float> volts);
    /// Call when no more will be read. It warns of what was amiss.
    void finish() const;

private:
    void look_into(std::span<const float> volts);
    void blame_sample_format() const;
    void judge() const;
    void warn_of_line_rate(const video::SyncReading& timing) const;

    RawVideoReader reader_;
    Hertz rate_;
    bool is_source_;
    unsigned pictures_ = 0;
    unsigned steady_pictures_ = 0;
    bool ended_ = false;
    bool has_locked_ = false;
    std::string fault_;            ///< why it has not locked, if that is more than an absence of syncs
    bool fault_is_result_ = false; ///< a source may be faint, or lose its syncs
};

} // namespace natlock::app
