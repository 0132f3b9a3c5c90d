#pragma once

#include <natlock/internal/noise.hpp>
#include <natlock/line/line.hpp>
#include <natlock/live/ends.hpp>

#include <map>

namespace natlock::test {

struct SimulatedCard {
    Hertz rate = 16_kHz;
    FrequencyOffset offset{};
    std::size_t block = 160;

    [[nodiscard]] Hertz true_rate() const { return rate * (1 + offset.value()); }
    [[nodiscard]] Seconds period() const { return static_cast<double>(block) / true_rate(); }
};

struct SimulatedNetwork {
    Seconds delay = 1_ms;
    Seconds jitter{}; ///< further delay, evenly spread; above 40 ms it reorders
    double loss = 0;
    double repeats = 0;
};

struct TwoEndsSettings {
    SimulatedCard sender{};
    SimulatedCard receiver{};
    Seconds line_delay = 20_ms;
    SimulatedNetwork network{};
    SourceSettings source{.timing_error = 0.5_ms, .phase_error = 90_deg};
    std::uint64_t seed = 1;
    std::optional<LineSettings> line{}; ///< what the cable does besides its delay
    DecoderSettings decoder{};
};

/// The code of `mixing-point` and `source`, joined in simulated time by two cards, a cable and a network.
class TwoEnds {
public:
    explicit TwoEnds(const TwoEndsSettings& chosen) : settings{chosen}, random_{chosen.seed, 0} {
        if (settings.line) {
            line_.emplace(settings.sender.rate, *settings.line);
        }
        restart_mixing_point();
        restart_source();
    }

    void restart_mixing_point() {
        gate.emplace(1);
        mixing_point.emplace(1, ControllerKind::predictive, settings.sender.rate, line_up_level);
    }
    void restart_source() { source.emplace(1, ++run_, settings.source, settings.receiver.rate, settings.decoder); }

    void run(Seconds time) {
        for (const Seconds end = now_ + time; now_ < end;) {
            now_ = std::min(next_sent_, next_heard_);
            if (now_ == next_sent_) {
                send_block();
            } else {
                hear_block();
            }
        }
    }

    TwoEndsSettings settings;
    bool cable_cut = false;
    std::optional<live::ReportGate> gate;
    std::optional<live::MixingEnd> mixing_point;
    std::optional<live::SourceEnd> source;

private:
    void send_block() {
        for (; !in_flight_.empty() && in_flight_.begin()->first <= now_; in_flight_.erase(in_flight_.begin())) {
            if (const auto report = gate->admit(in_flight_.begin()->second, "source", now_)) {
                mixing_point->offer(*report);
            }
        }
        block_.resize(settings.sender.block);
        mixing_point->process(block_);
        if (line_) {
            line_->process(block_);
        }
        source->receive(to_datagram(live::Receipt{1, run_, mixing_point->status().loop_delay}));
        for (const float sample : block_) {
            cable_[sent_++ % cable_.size()] = cable_cut ? 0 : sample;
        }
        next_sent_ += settings.sender.period();
    }

    void hear_block() {
        block_.resize(settings.receiver.block);
        const double step = settings.sender.true_rate() / settings.receiver.true_rate();
        double place = (now_ - settings.receiver.period() - settings.line_delay) * settings.sender.true_rate();
        for (float& sample : block_) {
            const auto before = static_cast<std::size_t>(std::max(place, 0.0));
            const auto part = static_cast<float>(std::max(place, 0.0) - static_cast<double>(before));
            sample = std::lerp(cable_[before % cable_.size()], cable_[(before + 1) % cable_.size()], part);
            place += step;
        }
        source->process(block_, [&](const live::PictureReport& report) {
            const SimulatedNetwork& network = settings.network;
            for (int copies = random_.uniform() < network.repeats ? 2 : 1; copies > 0; --copies) {
                if (random_.uniform() >= network.loss) {
                    in_flight_.emplace(now_ + network.delay + network.jitter * random_.uniform(), to_datagram(report));
                }
            }
        });
        next_heard_ += settings.receiver.period();
    }

    Random random_;
    std::optional<Line> line_;
    std::uint64_t run_ = 0;
    Seconds now_;
    Seconds next_sent_;
    Seconds next_heard_ = 40_ms * random_.uniform();
    std::size_t sent_ = 0;
    std::array<float, 65536> cable_{};
    std::vector<float> block_;
    std::multimap<Seconds, std::string> in_flight_;
};

} // namespace natlock::test
