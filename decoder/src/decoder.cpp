// samples -> FrontEnd -> a Detector -> SegmentMeter -> Gatekeeper (is it a control line?) -> Announcer and SpanLog

#include <natlock/decoder/decoder.hpp>

#include "announcer.hpp"
#include "gatekeeper.hpp"
#include "live_detector.hpp"
#include "look_ahead_detector.hpp"
#include "span_log.hpp"

#include <limits>
#include <stdexcept>
#include <utility>

namespace natlock {

using namespace decoding;

namespace {

Seconds checked_look_ahead(Seconds time) {
    if (!(time >= 0_s && time <= longest_look_ahead)) {
        throw std::invalid_argument{"the look-ahead must be from 0 to 1 s"};
    }
    return time;
}

} // namespace

struct Decoder::State final : SegmentMeter::Listener {
    State(Hertz sample_rate, const DecoderSettings& settings)
        : looks_ahead{checked_look_ahead(settings.look_ahead) >= committing::least_look_ahead},
          front_end{sample_rate, looks_ahead ? settings.look_ahead : 0_s}, meter{front_end, settings.threshold, *this},
          gatekeeper{front_end, leniency()}, announcer{to_samples(settings.look_ahead, sample_rate)},
          spans{front_end, announcer, leniency().held_nats} {
        if (looks_ahead) {
            const auto steps = static_cast<Step>(settings.look_ahead * front_end.step_rate());
            detector = std::make_unique<LookAheadDetector>(front_end, meter, steps);
        } else {
            detector = std::make_unique<LiveDetector>(front_end, meter);
        }
    }

    [[nodiscard]] believing::Leniency leniency() const {
        return looks_ahead ? believing::looking_ahead : believing::live;
    }

    void catch_up() {
        while (detector->now() < front_end.steps()) {
            const Step next_glance = next_multiple(detector->now(), believing::glance_stride);
            detector->advance(spans.on_trial() && meter.has_tone() ? std::min(front_end.steps(), next_glance)
                                                                   : front_end.steps());
            if (detector->now() % believing::glance_stride == 0) {
                try_line();
            }
        }
        announcer.announce_until(front_end.samples(), on_change);
    }

    void try_line() {
        if (!spans.on_trial() || !meter.has_tone()) {
            return;
        }
        const Segment& segment = meter.segment();
        const Step until = detector->tone_until();
        const bool can_glance = until - believing::glance > segment.start && std::exchange(glanced, until) != until;
        // In doubt the product does nothing, so a line is not accepted while its tone is in question.
        if ((proved && detector->is_sure()) ||
            (can_glance && gatekeeper.is_pure(meter.line(), segment.tone, segment.power, until))) {
            spans.accept(newest_sample(), segment.power, meter.line().noise(), on_span);
            announce();
        }
    }

    [[nodiscard]] SampleCount newest_sample() const { return front_end.last_sample_of(detector->now() - 1); }

    void announce() {
        const Segment& segment = meter.segment();
        ToneReading reading{
            .frequency = {}, .level = Dbfs{-std::numeric_limits<double>::infinity()}, .signal_to_noise = {}};
        // With no delay and nobody to tell, only the command matters.
        const bool in_full = on_change || announcer.due(0, 0) > 0;
        if (meter.has_tone() && in_full) {
            reading =
                to_reading(front_end, segment.tone, segment.latest.turn, segment.latest.power, meter.line().noise());
        }
        announcer.add(
            {{segment.tone, in_full ? meter.start_sample(detector->now()) : 0, newest_sample(), reading.level},
             reading},
            on_change);
    }

    void changed(const Segment& segment) override {
        if (!spans.on_trial()) {
            announce();
        }
        if (segment.tone != Command::no_tone) {
            return;
        }
        if (looks_ahead && !spans.on_trial()) {
            gatekeeper.expect_return(meter.silent_since(), last_power);
        }
        start_trial();
    }

    void start_trial() {
        spans.start_trial();
        gatekeeper.reset();
        proved = false;
        glanced = 0;
    }

    void placed(Command command, SampleCount start, Step decided) override {
        spans.begin(command, start, front_end.last_sample_of(decided), on_span);
    }

    void measured(const Measurement& measurement) override {
        proved = spans.on_trial() && gatekeeper.weigh(meter.line(), measurement);
    }

    void ended(const Segment& segment) override {
        spans.end(segment);
        last_power = segment.power;
    }

    bool looks_ahead;
    FrontEnd front_end;
    SegmentMeter meter;
    std::unique_ptr<Detector> detector;
    Gatekeeper gatekeeper;
    Announcer announcer;
    SpanLog spans;
    bool proved = false;  ///< the gatekeeper has had enough evidence
    Step glanced = 0;     ///< the end of the last glance
    float last_power = 0; ///< of the tone that ended last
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
    finish({}, on_span);
}

void Decoder::finish(Callback<ToneChange> on_change, Callback<ToneSpan> on_span) noexcept {
    const SampleCount last_sample = state_->front_end.samples() - 1;
    const auto on_last_change = [&](ToneChange change) {
        change.decided_sample = std::min(change.decided_sample, last_sample);
        on_change(change);
    };
    state_->on_change = on_last_change;
    state_->on_span = on_span;
    state_->front_end.finish();
    state_->spans.end_input(last_sample);
    while (state_->detector->judge_more()) {
        state_->try_line();
    }
    state_->detector->finish();
    state_->announcer.announce_until(std::numeric_limits<SampleCount>::max(), on_last_change);
    state_->spans.finish(last_sample + 1, on_span);
    reset();
}

void Decoder::reset() noexcept {
    state_->front_end.reset();
    state_->meter.reset();
    state_->detector->reset();
    state_->announcer.reset();
    state_->spans.reset();
    state_->gatekeeper.forget_line();
    state_->start_trial();
}

void Decoder::set_threshold(Dbfs threshold) noexcept {
    state_->meter.set_threshold(threshold);
}

Command Decoder::command() const noexcept {
    return state_->announcer.last().change.command;
}

std::optional<ToneReading> Decoder::reading() const noexcept {
    if (command() == Command::no_tone) {
        return std::nullopt;
    }
    const LineMemory& line = state_->meter.line();
    const Segment& segment = state_->meter.segment();
    if (!state_->announcer.is_up_to_date()) {
        return line.power(command()) > 0 && !state_->spans.on_trial()
                   ? to_reading(state_->front_end, command(), line.turn(command()), line.power(command()), line.noise())
                   : state_->announcer.last().reading;
    }
    return to_reading(state_->front_end, segment.tone,
                      line.power(segment.tone) > 0 ? line.turn(segment.tone) : segment.latest.turn, segment.power,
                      line.noise());
}

std::string_view vector_instruction_set() noexcept {
    return best_kernels().instruction_set;
}

} // namespace natlock
