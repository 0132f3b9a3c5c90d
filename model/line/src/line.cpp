#include <natlock/line/line.hpp>

#include "carrier.hpp"
#include "g711.hpp"
#include "interference.hpp"
#include "response.hpp"
#include "room.hpp"
#include "transit.hpp"

namespace natlock {
namespace line {

/// New settings run unheard for this long while their filters settle, and then fade in for as long again.
constexpr Seconds settling_time = 20_ms;

template <class Unit>
void limit(Quantity<Unit>& value, Quantity<Unit> least, Quantity<Unit> greatest) {
    value = std::clamp(std::isnan(value.value()) ? Quantity<Unit>{} : value, least, greatest);
}

template <class Value>
void limit(std::optional<Value>& value, std::optional<Value> least, std::optional<Value> greatest) {
    if (value) {
        limit(*value, *least, *greatest);
    }
}

LineSettings within_limits(LineSettings settings) {
    const auto limit_all = [&](auto... member) {
        (limit(settings.*member, least_line_settings.*member, greatest_line_settings.*member), ...);
    };
    using S = LineSettings;
    limit_all(&S::level, &S::loss, &S::tilt, &S::cable, &S::low_cut, &S::high_cut, &S::group_delay, &S::delay, &S::echo,
              &S::echo_delay, &S::shift, &S::clock_offset, &S::signal_to_noise, &S::hum, &S::hum_frequency, &S::clicks,
              &S::click_level, &S::phase_hits, &S::phase_hit_size, &S::dropouts, &S::dropout_length, &S::clip,
              &S::whistle, &S::whistle_frequency, &S::room_decay, &S::direct_to_reverberant, &S::wow,
              &S::wow_frequency);
    return settings;
}

/// The whole circuit at one setting. Assigning one to another of the same rate does not allocate.
struct Path {
    explicit Path(Hertz rate) : sample_rate{rate}, carrier{rate}, interference{rate, 0} {}

    void restart(std::uint64_t seed) noexcept {
        transit.restart();
        response = {};
        carrier.restart(seed);
        interference = Interference{sample_rate, seed};
    }

    void configure(const LineSettings& wanted) noexcept {
        settings = wanted;
        room.configure(sample_rate, settings);
        transit.configure(sample_rate, settings, carrier.delay(settings));
        carrier.configure(settings);
        response.configure(sample_rate, settings);
        interference.configure(settings, sine_amplitude(settings.level) * response.tone_gain());
        ceiling = settings.clip ? static_cast<float>(sine_amplitude(*settings.clip)) : 0;
    }

    /// Runs every stage after the room.
    void process(const SampleHistory& history, std::span<float> output) noexcept {
        transit.process(history, output);
        carrier.process(output);
        response.process(output);
        interference.process(output);
        if (settings.clip) {
            for (float& sample : output) {
                sample = std::clamp(sample, -ceiling, ceiling);
            }
        }
        if (settings.companding != Companding::none) {
            for (float& sample : output) {
                sample = companded(sample, settings.companding);
            }
        }
    }

    Hertz sample_rate;
    LineSettings settings;
    Room room;
    Transit transit;
    Carrier carrier;
    Response response;
    Interference interference;
    float ceiling = 0;
};

} // namespace line

struct Line::State {
    LineSettings wanted;
    SampleHistory history; ///< of what leaves the room
    line::Path path;
    SampleHistory sent = line::Room::empty_history(path.sample_rate);
    line::Path next = path;
    SampleCount settling = to_samples(line::settling_time, path.sample_rate);
    SampleCount change_left = 0;
    bool stale = false;

    void start() noexcept {
        path.restart(wanted.seed);
        path.configure(wanted);
        change_left = 0;
        stale = false;
    }

    void begin_change() noexcept {
        next = path;
        if (wanted.seed != path.settings.seed) {
            next.restart(wanted.seed);
        }
        next.configure(wanted);
        change_left = 2 * settling;
        stale = false;
    }

    void fade(std::span<float> samples, std::span<const float> incoming) const noexcept {
        SampleCount left = change_left;
        for (std::size_t i = 0; i < samples.size(); ++i) {
            const float t = std::max(0.F, 1 - static_cast<float>(--left) / static_cast<float>(settling));
            samples[i] += t * t * (3 - 2 * t) * (incoming[i] - samples[i]);
        }
    }

    void process(std::span<float> samples) noexcept {
        sent.add(samples);
        path.room.process(sent, samples);
        history.add(samples);
        path.process(history, samples);
    }

    void process_change(std::span<float> samples) noexcept {
        std::array<float, line::longest_run> store;
        const std::span incoming = std::span{store}.first(samples.size());
        std::copy(samples.begin(), samples.end(), incoming.begin());
        sent.add(samples);
        path.room.process(sent, samples);
        next.room.process(sent, incoming);
        fade(samples, incoming);
        history.add(samples);
        path.process(history, samples);
        next.process(history, incoming);
        fade(samples, incoming);
        change_left -= std::ssize(samples);
        if (change_left == 0) {
            path = next;
        }
    }
};

Line::Line(Hertz sample_rate, const LineSettings& settings)
    : state_{std::make_unique<State>(State{
          line::within_limits(settings), SampleHistory{line::Transit::history_length(checked_sample_rate(sample_rate))},
          line::Path{sample_rate}})} {
    state_->start();
}

Line::Line(Line&& other) noexcept = default;
Line& Line::operator=(Line&& other) noexcept = default;
Line::~Line() = default;

void Line::set(const LineSettings& settings) noexcept {
    if (const LineSettings wanted = line::within_limits(settings); wanted != state_->wanted) {
        state_->wanted = wanted;
        state_->stale = true;
        if (state_->history.end() == 0) {
            state_->start();
        }
    }
}

void Line::reset() noexcept {
    state_->sent.reset();
    state_->history.reset();
    state_->start();
}

void Line::process(std::span<float> samples) noexcept {
    State& state = *state_;
    while (!samples.empty()) {
        if (state.change_left == 0 && (state.stale || state.path.transit.until_slip() == 0)) {
            state.begin_change();
        }
        const SampleCount until_turn = state.change_left > 0 ? state.change_left : state.path.transit.until_slip();
        const std::span run =
            samples.first(std::min({samples.size(), line::longest_run, static_cast<std::size_t>(until_turn)}));
        // One infinity would stay in the filters for ever.
        std::transform(run.begin(), run.end(), run.begin(), [](float x) { return std::isfinite(x) ? x : 0.F; });
        if (state.change_left > 0) {
            state.process_change(run);
        } else {
            state.process(run);
        }
        samples = samples.subspan(run.size());
    }
}

SampleCount Line::latency() const noexcept {
    const line::Path& path = state_->path;
    return std::max<SampleCount>(0, path.carrier.delay(state_->wanted) +
                                        line::Transit::wow_delay(path.sample_rate, state_->wanted) -
                                        to_samples(state_->wanted.delay, path.sample_rate));
}

} // namespace natlock
