// samples -> FrontEnd -> Follower -> Gatekeeper (is it a control line?) -> announcements, and the Logbook's spans

#include <natlock/decoder/decoder.hpp>

#include "gatekeeper.hpp"
#include "logbook.hpp"

#include <algorithm>
#include <limits>

namespace natlock {

using namespace decoding;

struct Decoder::State final : Follower::Listener {
    State(Hertz sample_rate, const DecoderSettings& settings)
        : front_end{sample_rate}, follower{front_end, settings.threshold, *this},
          gatekeeper{front_end}, logbook{front_end} {}

    void catch_up() {
        constexpr Step glance_stride = 4;
        while (follower.now() < front_end.steps()) {
            const Step next_glance = (follower.now() / glance_stride + 1) * glance_stride;
            follower.advance(logbook.on_trial() ? std::min(front_end.steps(), next_glance) : front_end.steps());
            const Follower::Segment& segment = follower.segment();
            if (!logbook.on_trial() || segment.tone == Command::no_tone || follower.now() != next_glance) {
                continue;
            }
            const bool can_glance = follower.now() - Gatekeeper::glance > segment.start;
            // In doubt the product does nothing, so a line is not accepted while its tone is in question.
            if ((proved && follower.is_sure()) ||
                (can_glance &&
                 gatekeeper.is_beyond_doubt(follower.line(), segment.tone, segment.power, follower.now()))) {
                logbook.accept(newest_sample(), segment.power, follower.line().noise(), on_span);
                announce();
            }
        }
    }

    [[nodiscard]] SampleCount newest_sample() const { return front_end.last_sample_of(follower.now() - 1); }

    void announce() {
        const Follower::Segment& segment = follower.segment();
        command = segment.tone;
        if (!on_change) {
            return;
        }
        if (command == Command::no_tone) {
            on_change({command, silence_start, newest_sample(), Dbfs{-std::numeric_limits<double>::infinity()}});
            return;
        }
        on_change({command, follower.start_sample(), newest_sample(),
                   to_reading(front_end, command, segment.latest.turn, segment.latest.power, 1).level});
    }

    void changed(const Follower::Segment& segment) override {
        if (!logbook.on_trial()) {
            announce();
        }
        if (segment.tone == Command::no_tone) {
            logbook.start_trial();
            gatekeeper.reset();
            proved = false;
        }
    }

    void placed(Command placed_command, SampleCount start, Step decided) override {
        silence_start = start;
        logbook.begin(placed_command, start, front_end.last_sample_of(decided), on_span);
    }

    void measured(const Measurement& measurement) override {
        proved = logbook.on_trial() && gatekeeper.weigh(follower.line(), measurement);
    }

    void ended(const Follower::Segment& segment) override { logbook.end(segment); }

    FrontEnd front_end;
    Follower follower;
    Gatekeeper gatekeeper;
    Logbook logbook;
    Command command = Command::no_tone;
    bool proved = false; ///< the gatekeeper has had enough evidence
    SampleCount silence_start = 0;
    // The caller's, for the length of one call.
    Callback<ToneChange> on_change;
    Callback<ToneSpan> on_span;
};

Decoder::Decoder(Hertz sample_rate, const DecoderSettings& settings)
    : state_{std::make_unique<State>(sample_rate, settings)} {}
Decoder::Decoder(Decoder&& other) noexcept = default;
Decoder& Decoder::operator=(Decoder&& other) noexcept = default;
Decoder::~Decoder() = default;

void Decoder::process(std::span<const float> samples, Callback<ToneChange> on_change,
                      Callback<ToneSpan> on_span) noexcept {
    state_->on_change = on_change;
    state_->on_span = on_span;
    while (!samples.empty()) {
        state_->front_end.feed(samples);
        state_->catch_up();
    }
}

void Decoder::finish(Callback<ToneSpan> on_span) noexcept {
    state_->on_change = {};
    state_->on_span = on_span;
    state_->follower.finish();
    state_->logbook.finish(state_->front_end.samples(), on_span);
    reset();
}

void Decoder::reset() noexcept {
    state_->front_end.reset();
    state_->follower.reset();
    state_->gatekeeper.reset();
    state_->logbook.reset();
    state_->command = Command::no_tone;
    state_->proved = false;
}

void Decoder::set_threshold(Dbfs threshold) noexcept {
    state_->follower.set_threshold(threshold);
}

Command Decoder::command() const noexcept {
    return state_->command;
}

std::optional<ToneReading> Decoder::reading() const noexcept {
    if (state_->command == Command::no_tone) {
        return std::nullopt;
    }
    const LineMemory& line = state_->follower.line();
    const Follower::Segment& segment = state_->follower.segment();
    return to_reading(state_->front_end, segment.tone,
                      line.power(segment.tone) > 0 ? line.turn(segment.tone) : segment.latest.turn, segment.power,
                      line.noise());
}

std::string_view vector_instruction_set() noexcept {
    return best_kernels().instruction_set;
}

} // namespace natlock
