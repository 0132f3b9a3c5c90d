#pragma once

#include <natlock/dsp/units.hpp>

#include <optional>

namespace natlock::plugins {

/// A host's transport, at the start of a block.
struct Transport {
    bool rolling = false;
    SampleCount position = 0; ///< below 0 in a pre-roll
};

/// Keeps track of the transport between a host's reports, as an LV2 host reports only changes.
class TransportTracker {
public:
    /// A host that has no transport may say that it is stopped, but then gives no tempo.
    void report(Transport transport, bool has_tempo) noexcept {
        if (now_ || transport.rolling || has_tempo) {
            now_ = transport;
        }
    }
    void advance(SampleCount samples) noexcept {
        if (now_ && now_->rolling) {
            now_->position += samples;
        }
    }
    /// Nothing if the host has shown no sign of having one.
    [[nodiscard]] const std::optional<Transport>& now() const noexcept { return now_; }

private:
    std::optional<Transport> now_;
};

} // namespace natlock::plugins
