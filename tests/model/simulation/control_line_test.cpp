#include "control_line.hpp"
#include "tests/model/simulation/runs.hpp"

#include <deque>

using namespace natlock;
using namespace natlock::simulation;
using enum Command;

TEST_CASE("A control line delivers a command after its delay, and tones add the decoder's own") {
    const auto arrival_ms = [](ControlLine line) {
        for (int picture = 0; picture < 50; ++picture) {
            line.carry({normal}, 90_ms, true, picture_period);
        }
        Seconds waited;
        for (int picture = 0; picture < 5; ++picture) {
            for (const Held& held : line.carry({retard, 5_ms}, 90_ms, true, picture_period)) {
                waited += held.command == retard ? 0_s : held.length;
            }
        }
        return waited / 1_ms;
    };
    CHECK_THAT(arrival_ms(ControlLine{}), WithinAbs(95, 1e-3));
    const double by_tones = arrival_ms(ControlLine{ToneSettings{}});
    CHECK(by_tones > 96);
    CHECK(by_tones < 105);
}

TEST_CASE("The caller's own channel stands in for the line model") {
    Scenario scenario{.start = {1_ms, 90_deg}, .tone = ToneSettings{.equalise = GENERATE(false, true)}, .length = 80_s};
    // The model would leave nothing to decode.
    scenario.tone->line.loss = 80_dB;

    SECTION("It carries every sample, and 1 ms takes 5.6 s of Fast") {
        std::size_t carried = 0;
        scenario.tone->channel = [&carried](std::span<float> samples) { carried += samples.size(); };
        const Outcome outcome = simulate(scenario);
        CHECK(outcome.lock);
        CHECK_THAT(seconds(outcome.stages.coarse), WithinAbs(5.6, 0.2));
        CHECK(carried == (80 + 2 + (scenario.tone->equalise ? 8 : 0)) * 8000);
    }
    SECTION("Its delay of 250 ms is more than the classic controller allows") {
        scenario.tone->channel = [held = std::deque<float>(2000)](std::span<float> samples) mutable {
            for (float& sample : samples) {
                held.push_back(sample);
                sample = held.front();
                held.pop_front();
            }
        };
        CHECK(simulate(scenario).hunting);
        scenario.controller = ControllerKind::predictive;
        CHECK_THAT(seconds(simulate(scenario).loop_delay), WithinAbs(0.256, 0.021));
    }
    SECTION("Its silence leaves the source alone") {
        scenario.tone->channel = [](std::span<float> samples) { std::fill(samples.begin(), samples.end(), 0.F); };
        const Outcome outcome = simulate(scenario);
        CHECK(outcome.obstacle == Obstacle::no_tone);
        CHECK(outcome.end.error.timing_error == 1_ms);
    }
}

TEST_CASE("A scenario that cannot be modelled is refused") {
    CHECK_FALSE(conflict_in({}));
    CHECK(conflict_in({.start = {Seconds{NAN}}}) == Conflict::out_of_range);
    CHECK(conflict_in({.delay = -1_ms}) == Conflict::out_of_range);
    CHECK(conflict_in({.events = {{Event::Kind::lose_tone, 1_s, -1_s}}}) == Conflict::out_of_range);
    CHECK(conflict_in({.tone = ToneSettings{}, .system = System::monochrome}) == Conflict::tones_need_colour);
    CHECK_THROWS_AS(simulate({.controller = ControllerKind::predictive, .mobile = true}), std::invalid_argument);
}
