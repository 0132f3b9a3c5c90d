#pragma once

// The two ends of a loop between two machines. The caller carries their tone and their datagrams. Only construction
// allocates or throws, and the results do not depend on how the audio is cut into blocks.

#include <natlock/coder/encoder.hpp>
#include <natlock/decoder/decoder.hpp>
#include <natlock/live/datagram.hpp>
#include <natlock/loop/controller.hpp>
#include <natlock/loop/source.hpp>

namespace natlock::live {

/// How one loop stands, as either end sees it. Its times are by that end's count of samples.
struct LoopStatus {
    int source = 1;
    Command command = Command::no_tone;
    std::optional<Observation> picture; ///< the last one seen
    std::int64_t pictures = 0;
    std::optional<Seconds> loop_delay;
    LockMonitor lock;
    bool delay_too_long = false; ///< known only at the mixing point
};

/// The mixing point's end of one loop: picture reports in, tone out. Its only clock is the count of samples, which
/// says when to decide and never what the error is, so the card's own offset stays out of the model.
class MixingEnd {
public:
    MixingEnd(int source, ControllerKind kind, Hertz rate, Dbfs level = line_up_level);

    /// Takes a report that has passed the ReportGate, for the next decision.
    void offer(const PictureReport& report) noexcept;
    /// Writes the next samples, and gives the status after each decision.
    void process(std::span<float> samples, Callback<LoopStatus> on_decision = {}) noexcept;

    [[nodiscard]] const LoopStatus& status() const noexcept { return status_; }

private:
    void decide() noexcept;

    Hertz rate_;
    Controller controller_;
    Encoder encoder_;
    LoopStatus status_;
    std::optional<std::uint64_t> run_;
    std::optional<Observation> newest_; ///< since the last decision
    std::int64_t decisions_ = 0;
    SampleCount position_ = 0;
    SampleCount next_picture_ = 0;
    SampleCount change_ = 0; ///< where the tone becomes status_.command
};

/// The source's end of the loop: tone in, picture reports out. The count of samples says when a picture is due; the
/// errors in its report come from the model alone, so the card's own offset stays out of them.
class SourceEnd {
public:
    /// `run` tells this start of the source from any other: draw it at random.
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
    LoopStatus status_;
    SampleCount position_ = 0;
    Seconds now_;
    Seconds answered_;
};

} // namespace natlock::live
