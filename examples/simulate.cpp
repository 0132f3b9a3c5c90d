// Locks a source through a channel of our own: a quarter of a second of delay, and a four-bit quantiser.

#include <natlock/simulation/simulation.hpp>

#include <deque>
#include <iostream>

int main() {
    using namespace natlock;
    const auto channel = [on_the_way = std::deque<float>(2000)](std::span<float> samples) mutable {
        for (float& sample : samples) {
            on_the_way.push_back(std::round(sample * 64) / 64);
            sample = on_the_way.front();
            on_the_way.pop_front();
        }
    };

    const simulation::Outcome outcome =
        simulation::simulate({.start = {.timing_error = 1_ms, .drift = 100_ppb},
                              .tone = simulation::ToneSettings{.rate = 8_kHz, .channel = channel},
                              .controller = ControllerKind::predictive});
    if (outcome.lock && outcome.loop_delay) {
        std::cout << "loop delay " << *outcome.loop_delay / 1_ms << " ms\nlocked at " << outcome.lock->value()
                  << " s\n";
    } else {
        std::cout << "not locked\n";
    }
}
