#include "source_sweep.hpp"

#include "replay.hpp"

#include <natlock/analysis/analyser.hpp>
#include <natlock/internal/noise.hpp>
#include <natlock/simulation/simulation.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace natlock::test {
namespace {

using simulation::Event;
using simulation::Mode;
using simulation::Moment;
using simulation::Scenario;

/// The accuracy of the time of lock that docs/reference/analyse.md gives.
constexpr Seconds lock_tolerance = 5_s;

/// A scenario, with the options of natlock simulate that give it.
class Draw {
public:
    Draw(Loops loops, Path path, std::uint64_t seed) : random_{seed, 14}, any_{loops == Loops::any} {
        do {
            scenario = {};
            options.clear();
            draw_loop();
            draw_start();
            draw_line(path, seed);
            for (int events = any_ && chance(0.5) ? 1 + static_cast<int>(chance(0.3)) : 0; events > 0; --events) {
                draw_event();
            }
        } while (conflict_in(scenario) || (scenario.mode == Mode::common_clock && scenario.has(Event::Kind::move)));
        const bool named = scenario.mode == Mode::slavelock || scenario.mode == Mode::genlock;
        mode_is_given = any_ && named && chance(0.5);
    }

    Scenario scenario;
    std::string options;
    bool mode_is_given = false;

private:
    bool chance(double share) { return random_.uniform() < share; }
    /// In thousandths, so that the options give it exactly.
    double between(double low, double high) { return std::round(1000 * random_.uniform(low, high)) / 1000; }
    double up_to(double most) { return between(-most, most); }
    template <class Value>
    Value one_of(std::initializer_list<Value> values) {
        return std::data(values)[random_.bits() % values.size()];
    }
    Seconds any_error() { return 1_us * up_to(one_of({1., 20., 200., 2000., 40'000.})); }
    void set(bool& flag, bool value, std::string_view option) {
        flag = value;
        options += value ? option : "";
    }

    /// These modes have no drift.
    [[nodiscard]] bool one_clock() const {
        return scenario.mode == Mode::colour_phasing || scenario.mode == Mode::common_clock;
    }

    void draw_start() {
        const auto sometimes = [this] { return any_ && chance(0.15) ? 0 : 1; };
        const double drift = any_ ? one_of({8., 40., 300., 300., 600.}) : one_of({30., 300.});
        scenario.start = {any_error() * sometimes(), 1_deg * up_to(180) * sometimes(),
                          1_ppb * up_to(drift) * (one_clock() ? 0 : sometimes())};
        options += fmt::format(" --timing-error={:.3f}us --phase-error={:.3f} --drift-ppb={:.3f}",
                               scenario.start.timing_error / 1_us, scenario.start.phase_error.value(),
                               scenario.start.drift / 1_ppb);
    }

    void draw_loop() {
        const bool predictive = chance(0.5);
        scenario.controller = predictive ? ControllerKind::predictive : ControllerKind::classic;
        const double longest =
            any_ ? (predictive ? one_of({0., 500., 3500.}) : one_of({0., 20., 60., 200.})) : (predictive ? 500 : 15);
        scenario.delay = 1_ms * between(0, longest);
        scenario.mode = any_ && chance(0.5) ? static_cast<Mode>(random_.bits() % 7)
                        : chance(0.2)       ? Mode::genlock
                                            : Mode::slavelock;
        options += fmt::format("--controller {} --delay {:.3f}ms --mode {}", predictive ? "predictive" : "classic",
                               scenario.delay / 1_ms, name_of(scenario.mode));
        scenario.burst = chance(0.8);
        options += scenario.burst ? "" : " --standard mono";
        set(scenario.mobile, any_ && chance(0.2), " --mobile");
        set(scenario.rubidium, any_ && !one_clock() && chance(0.25), " --rubidium");
        if (any_ && chance(0.6)) {
            scenario.length = 1_s * std::round(between(20, 400));
            options += fmt::format(" --seconds {}", scenario.length->value());
        }
    }

    void draw_line(Path path, std::uint64_t seed) {
        if (path == Path::commands) {
            const bool of_1967 = any_ && chance(0.05);
            scenario.system = of_1967 ? simulation::System::monochrome : simulation::System::colour;
            options += of_1967 ? " --line direct --system monochrome" : " --line direct";
            return;
        }
        const std::span<const LinePreset> presets = line_presets();
        const LinePreset* preset = nullptr;
        do {
            preset = &presets[random_.bits() % presets.size()];
        } while (!any_ && preset->name != "clean" && preset->name != "music" && preset->name != "telephone" &&
                 preset->name != "digital" && preset->name != "carrier");
        simulation::ToneSettings& tone = scenario.tone.emplace();
        tone.line = preset->settings;
        tone.line.seed = seed;
        tone.rate = any_ && chance(0.1) ? 11'025_Hz : lowest_sample_rate;
        options += fmt::format(" --line {} --seed {} --rate {}", preset->name, seed, tone.rate.value());
        if (any_ && chance(0.25)) {
            tone.line.signal_to_noise = 1_dB * between(-8, 20);
            options += fmt::format(" --snr={}", tone.line.signal_to_noise->value());
        }
        if (any_ && scenario.controller == ControllerKind::predictive && chance(0.3)) {
            tone.look_ahead = 1_ms * between(0, 400);
            options += fmt::format(" --look-ahead {:.3f}ms", tone.look_ahead / 1_ms);
        }
        tone.equalise = !any_ || chance(0.85);
        options += tone.equalise ? "" : " --no-equaliser";
    }

    void draw_event() {
        using enum Event::Kind;
        constexpr std::array<std::string_view, 9> names{"lose-syncs",     "lose-burst",    "lose-tone",
                                                        "manual-advance", "manual-retard", "cut",
                                                        "cut-away",       "change-delay",  "move"};
        const std::size_t kind = random_.bits() % names.size();
        Event event{.kind = static_cast<Event::Kind>(kind), .start = 1_s * between(0, one_of({0., 30., 200., 200.}))};
        options += fmt::format(" --{} {}", names.at(kind), event.start.value());
        if (event.kind == cut || event.kind == cut_away || event.kind == change_delay) {
            event.time = event.kind == change_delay ? 1_ms * between(0, one_of({30., 500.})) : any_error();
            options += fmt::format(",{:.3f}us", event.time / 1_us);
        }
        if (event.kind == cut) {
            event.phase = 1_deg * up_to(one_of({5., 180.}));
            options += fmt::format(",{}", event.phase.value());
        } else if (event.kind == move) {
            event.speed = simulation::MilesPerHour{up_to(one_of({10., 70.}))};
            options += fmt::format(",{}", event.speed.value());
        }
        if (event.kind != cut && event.kind != change_delay && chance(0.75)) {
            event.length = 1_s * between(0.05, one_of({1., 30.}));
            options += fmt::format(",{}", event.length->value());
        }
        scenario.events.push_back(event);
    }

    Random random_;
    bool any_;
};

/// What the model did, and what the analysis made of it.
struct Trial {
    Observation start;
    std::vector<Moment> moments;
    analysis::SourceReport found;
};

Trial trial_of(const Draw& draw) {
    const Scenario& scenario = draw.scenario;
    const analysis::Steering steering = !draw.mode_is_given              ? analysis::Steering::unknown
                                        : scenario.mode == Mode::genlock ? analysis::Steering::genlock
                                                                         : analysis::Steering::slavelock;
    simulation::Simulation simulation{scenario};
    const Scenario undisturbed{.start = scenario.start, .mode = scenario.mode, .burst = scenario.has_burst()};
    Trial trial{simulation::Simulation{undisturbed}.outcome().start, {}, {}};
    std::optional<analysis::Analyser> analyser;
    if (scenario.tone) {
        analyser.emplace(scenario.tone->rate, analysis::default_decoder_settings, 1, steering);
    }
    analysis::Replay replay{steering};
    Command held = Command::normal;
    Seconds time;
    while (!simulation.finished()) {
        simulation.step();
        trial.moments.push_back(simulation.now());
        if (analyser) {
            analyser->process(simulation.audio());
            continue;
        }
        for (const auto [command, length] : simulation.received()) {
            if (command != held && time > 0_s) {
                replay.add({held, time});
            }
            held = command;
            time += length;
        }
    }
    replay.add({held, simulation.now().time});
    trial.found = analyser ? analyser->finish().source : replay.result();
    return trial;
}

/// When the run within the limits of lock began, as it stood at each of the last few seconds: a loss takes time to
/// reach the line. Colour phasing has only the subcarrier to lock.
std::vector<std::optional<Seconds>> true_locks(const Scenario& scenario, const Trial& trial) {
    LockMonitor monitor{scenario.coarse_limit(), scenario.phase_limit()};
    std::vector<std::optional<Seconds>> locks;
    const Seconds end = trial.moments.back().time;
    for (const Moment& moment : trial.moments) {
        const bool by_cable = scenario.mode == Mode::colour_phasing;
        monitor.add(moment.time, Observation{by_cable ? 0_s : moment.error.timing_error, moment.error.phase_error});
        if (moment.time >= end - lock_tolerance) {
            locks.push_back(monitor.stages().within);
        }
    }
    return locks;
}

FrequencyOffset true_drift(const Trial& trial, Seconds over) {
    const Seconds from = trial.moments.back().time - over;
    FrequencyOffset sum;
    int count = 0;
    for (const Moment& moment : trial.moments) {
        sum += moment.time > from ? moment.activity.offset : 0_ppb;
        count += moment.time > from ? 1 : 0;
    }
    return sum / count;
}

bool moved_unseen(const Scenario& scenario, Seconds before) {
    using enum Event::Kind;
    return std::any_of(scenario.events.begin(), scenario.events.end(), [before](const Event& event) {
        return event.start < before &&
               (event.kind == cut || event.kind == manual_advance || event.kind == manual_retard || event.kind == move);
    });
}

/// Whether the mixing point was without the source's picture at some time between these.
bool picture_away(const Scenario& scenario, Seconds from, Seconds to) {
    return std::any_of(scenario.events.begin(), scenario.events.end(), [=](const Event& event) {
        return (event.kind == Event::Kind::lose_syncs || event.kind == Event::Kind::cut_away) && event.start < to &&
               (!event.length || event.start + *event.length >= from);
    });
}

bool near_drift(FrequencyOffset found, FrequencyOffset truth) {
    return abs(found - truth) <= std::max(0.1 * abs(truth), 10_ppb);
}

void judge(const Draw& draw, const Trial& trial, SourceSweep& sweep) {
    const Scenario& scenario = draw.scenario;
    const analysis::SourceReport& found = trial.found;
    const Seconds end = trial.moments.back().time;
    const auto count = [&](std::size_t figure, analysis::Reason reason, bool stated, bool right, bool misled,
                           std::optional<double> said, std::optional<double> truth) {
        Tally& tally = sweep.figures.at(figure);
        const bool wrong = stated ? !right && !misled : reason == analysis::Reason::none;
        ++(wrong ? tally.wrong : !stated ? tally.unknown : right ? tally.right : tally.misled);
        if (!stated || !right) {
            (wrong ? sweep.mistakes : sweep.others)
                .push_back(fmt::format("{}: {:.3f} ({}) for {:.3f}{}: {}", SourceSweep::names.at(figure),
                                       said.value_or(NAN), name_of(reason), truth.value_or(NAN),
                                       draw.mode_is_given ? ", mode given" : "", draw.options));
        }
    };
    const auto in = [](auto value, auto unit) { return value ? std::optional{*value / unit} : std::nullopt; };

    const Seconds first_lock = found.at_first_lock ? found.at_first_lock->time : end;
    const bool wired = scenario.mode == Mode::mixed_reverse || scenario.mode == Mode::frequency_genlock;
    const bool drops_out =
        scenario.has(Event::Kind::lose_tone) || (scenario.tone && scenario.tone->line.dropouts.value() > 0);
    const bool start_hidden = (wired && drops_out) || moved_unseen(scenario, first_lock + lock_tolerance) ||
                              picture_away(scenario, first_lock + lock_hold / 2, first_lock + lock_tolerance);
    // A picture that gains or loses its burst has two errors, a picture apart.
    const Seconds error = trial.start.timing_error;
    const Seconds miss = shorter_way(found.starting_error.value_or(0_s) - error, scenario.events.empty());
    count(0, found.unknown.starting_error, found.starting_error.has_value(),
          abs(miss) <= std::max(0.01 * abs(error), 1_us), start_hidden, in(found.starting_error, 1_us), error / 1_us);
    count(1, found.unknown.starting_drift, found.starting_drift.has_value(),
          near_drift(found.starting_drift.value_or(0_ppb), scenario.start.drift), start_hidden,
          in(found.starting_drift, 1_ppb), scenario.start.drift / 1_ppb);

    const std::vector<std::optional<Seconds>> locks = true_locks(scenario, trial);
    const bool denied =
        found.unknown.lock == analysis::Reason::not_locked || found.unknown.lock == analysis::Reason::hunting;
    const bool lock_right = std::any_of(locks.begin(), locks.end(), [&](std::optional<Seconds> lock) {
        return found.lock ? lock && abs(*found.lock - *lock) <= lock_tolerance &&
                                !picture_away(scenario, end, end - lock_tolerance)
                          : !lock || end - *lock < lock_hold;
    });
    // With so much delay the classic loop can hunt within the limits of lock, and hunting is then no mistake.
    const bool may_hunt = found.hunting && scenario.controller == ControllerKind::classic &&
                          (scenario.delay > picture_period || scenario.has(Event::Kind::change_delay));
    count(2, found.unknown.lock, found.lock || (denied && (lock_right || !may_hunt)), lock_right,
          found.lock && picture_away(scenario, *found.lock - lock_tolerance, end), in(found.lock, 1_s),
          in(locks.back(), 1_s));

    const analysis::Drift drift = found.drift.value_or(analysis::Drift{0_ppb, 1_s});
    const FrequencyOffset offset = true_drift(trial, drift.over);
    count(3, found.unknown.drift, found.drift.has_value(), near_drift(drift.offset, offset),
          picture_away(scenario, end - drift.over, end), drift.offset / 1_ppb, offset / 1_ppb);
}

} // namespace

SourceSweep sweep_sources(Loops loops, Path path, std::uint64_t first_seed, int runs) {
    SourceSweep sweep;
    for (int run = 0; run < runs; ++run) {
        const Draw draw{loops, path, first_seed + static_cast<std::uint64_t>(run)};
        judge(draw, trial_of(draw), sweep);
    }
    return sweep;
}

} // namespace natlock::test
