#pragma once

#include "apps/commands/live/loop_status.hpp"
#include "apps/io/picture_report.hpp"

#include <natlock/decoder/decoder.hpp>
#include <natlock/loop/source.hpp>

namespace natlock::app {

/// The source's end of the loop: tone in, picture reports out. The count of samples says when a picture is due; the
/// errors in its report come from the model alone, so the card's own offset stays out of them.
class SourceEnd {
public:
    SourceEnd(int source, std::uint64_t run, const SourceSettings& settings, Hertz rate,
              const DecoderSettings& decoder = {});

    void process(std::span<const float> samples, Callback<PictureReport> on_picture);
    /// Shows the loop delay from a receipt for this run. No datagram reaches the model.
    void receive(std::string_view datagram);

    [[nodiscard]] const LoopStatus& status() const { return status_; }
    [[nodiscard]] const Source& source() const { return source_; }
    [[nodiscard]] const Decoder& decoder() const { return decoder_; }
    /// How long ago the last receipt came, or the run began.
    [[nodiscard]] Seconds unanswered() const { return now_ - answered_; }

private:
    void run_to(SampleCount sample, Callback<PictureReport> on_picture);

    std::uint64_t run_;
    Hertz rate_;
    Decoder decoder_;
    Source source_;
    Controller judge_{ControllerKind::classic};
    LoopStatus status_;
    SampleCount position_ = 0;
    Seconds now_;
    Seconds answered_;
};

} // namespace natlock::app
