#include "conditions.hpp"

namespace natlock::simulation {

Conditions::Conditions(const Scenario& scenario, Seconds time) : burst{scenario.has_burst()}, delay{scenario.delay} {
    const auto reached = [&](Seconds moment) {
        if (moment > time && (!until || moment < *until)) {
            until = moment;
        }
        return moment <= time;
    };
    Seconds delay_set;
    for (const Event& event : scenario.events) {
        if (!reached(event.start) || (event.length && reached(event.start + *event.length))) {
            continue;
        }
        switch (event.kind) {
        case Event::Kind::lose_syncs:
            syncs = false;
            break;
        case Event::Kind::lose_burst:
            burst = false;
            break;
        case Event::Kind::lose_tone:
            tone = false;
            break;
        case Event::Kind::manual_advance:
            manual = DriveUnit::Switch::advance;
            break;
        case Event::Kind::manual_retard:
            manual = DriveUnit::Switch::retard;
            break;
        case Event::Kind::cut:
            cut_timing += shorter_way(event.time, true);
            cut_phase += shorter_way(event.phase);
            break;
        case Event::Kind::cut_away:
            cut_away = &event;
            break;
        case Event::Kind::change_delay:
            if (event.start >= delay_set) {
                delay = event.time;
                delay_set = event.start;
            }
            break;
        case Event::Kind::move:
            speed = speed.value_or(MilesPerHour{}) + event.speed;
            break;
        case Event::Kind::reset:
            reset = true;
            break;
        case Event::Kind::mix_through:
            mix_through = true;
            break;
        }
    }
}

} // namespace natlock::simulation
