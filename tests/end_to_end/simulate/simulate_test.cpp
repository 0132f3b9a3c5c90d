#include "tests/support/browser.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/json.hpp"

using namespace natlock::test;
using nlohmann::json;

namespace {

json simulated(const Shell& shell, const std::string& options) {
    return json::parse(shell.ok("natlock simulate --json " + options));
}

double number(const json& value) {
    return value.get<double>();
}

} // namespace

TEST_CASE("simulate tells the story of the worst lock") {
    const Shell shell;
    const std::string options = "--timing-error 40ms --phase-error 180 --drift-ppb -300";
    const json run = simulated(shell, options);
    CHECK(run["locked"] == true);
    CHECK_THAT(number(run["coarse_s"]), WithinAbs(224, 1));
    CHECK(number(run["lock_s"]) < 360);
    CHECK_THAT(number(run["duration_s"]), WithinAbs(number(run["lock_s"]) + 30, 0.05));
    CHECK(number(run["max_timing_error_ns"]) <= 68);
    CHECK(number(run["max_phase_error_deg"]) <= 2.8);

    const std::string text = shell.ok("natlock simulate " + options);
    std::size_t place = 0;
    for (const char* part :
         {"syncs 40 ms late", "300 ppb slow", "Coarse correction ended", "Timed", "Phased", "Locked at"}) {
        place = text.find(part, place);
        CAPTURE(part, text);
        REQUIRE(place != std::string::npos);
    }
}

TEST_CASE("simulate says why a source never locked, and that is not an error") {
    const Shell shell;
    const auto [options, reason, words] = GENERATE(table<std::string, std::string, std::string>({
        {"--timing-error 1ms --delay 250ms", "timing-hunts", "Try --controller predictive"},
        {"--phase-error 90 --delay 120ms", "phase-hunts", "phase hunts"},
        {"--timing-error 1ms --delay 5s --controller predictive", "delay", "delay is more than the 4 s"},
        {"--timing-error 1ms --lose-tone 1", "no-tone", "control line is broken"},
        {"--timing-error 1ms --snr -30 --seconds 60", "no-tone", "finds no tone"},
        {"--timing-error 1ms --lose-syncs 1", "no-syncs", "no syncs"},
        {"--lose-syncs 0", "no-syncs", "unseen by the mixing point"},
        {"--timing-error 10ms --cut-away 0,0", "cut-away", "At the start: syncs 10 ms late"},
        {"--mode colour-phasing --phase-error 90 --delay 3s", "phase-hunts", "phase hunts"},
        {"--mode colour-phasing --phase-error 90 --delay 3s --seconds 20", "still-phasing",
         "either. The subcarrier phase hunts"},
        {"--rubidium --move 0,12", "phase-lags", "Followed at 12 mph"},
        {"--system original-slavelock --reset 0,60 --timing-error 1ms --seconds 50", "manual",
         "Reset is still pressed"},
        {"--manual-retard 0", "manual", "manual control"},
        {"--cut-away 5,3us", "cut-away", "not the one that is being steered"},
        {"--mode colour-phasing --timing-error 1us", "timed-by-cable", "timed by cable"},
        {"--drift-ppb 1000", "frequency", "more than the steps can follow"},
        {"--timing-error 30ms --seconds 10", "still-coarse", "Run it for longer"},
        {"--timing-error 10us --seconds 10", "still-fine", "Run it for longer"},
        {"--phase-error 170 --seconds 2", "still-phasing", "not yet phased"},
        {"--seconds 10", "not-held", "lock needs 30 s"},
    }));
    CAPTURE(options);
    const json run = simulated(shell, options);
    CHECK(run["locked"] == false);
    CHECK(run["lock_s"].is_null());
    CHECK(run["max_timing_error_ns"].is_null());
    CHECK(run["reason"] == reason);
    CHECK_THAT(shell.ok("natlock simulate " + options + " | tr '\\n' ' '"), ContainsSubstring(words));
}

TEST_CASE("simulate's advice to run for longer names the time at which a longer run locks") {
    const Shell shell;
    const std::string options = "--timing-error -3ms --phase-error 70 --drift-ppb 120 --snr 10";
    const std::string advice =
        shell.ok("natlock simulate --seconds 5 " + options + " | grep -oP 'it locks at \\K[0-9.]+'");
    CHECK(std::stod(advice) == number(simulated(shell, options)["lock_s"]));
}

TEST_CASE("simulate says when a lock shows nothing of the loop") {
    const Shell shell;
    CHECK_THAT(shell.ok("natlock simulate --delay 120ms"), ContainsSubstring("No correction was needed"));
    CHECK_THAT(shell.ok("natlock simulate --lose-tone 0"), ContainsSubstring("has not yet drifted out"));
}

TEST_CASE("simulate takes 64 sources, -o and --format") {
    const Shell shell;
    const auto sources =
        json_lines(shell.ok("natlock simulate --add-source={1..63}00us --seconds 4 --format json -o all.wav"));
    REQUIRE(sources.size() == 64);
    // Four seconds of Fast make 716 µs.
    CHECK_THAT(number(sources[63]["timing_error_ns"]), WithinAbs(6300e3 - 716e3, 2e3));
    CHECK(shell.ok("soxi -c all.wav") == "64\n");
}

TEST_CASE("simulate gives up after 15 minutes") {
    CHECK(simulated(Shell{}, "--timing-error 1ms --delay 0.5 --line direct")["duration_s"] == 900);
}

TEST_CASE("simulate locks in every mode and system, and through every circuit") {
    const std::string options = GENERATE(
        "--mode genlock --drift-ppb 90", "--mode mixed --drift-ppb 90", "--mode mixed-reverse --drift-ppb 90",
        "--mode frequency-genlock --drift-ppb 90", "--mode common-clock", "--mode colour-phasing --timing-error 80ms",
        "--system monochrome", "--system original-slavelock", "--system variable-line-number", "--standard mono",
        "--rubidium", "--mobile --move 60,50,20", "--rate 44100 --line telephone", "--line music", "--line carrier",
        "--line digital", "--line noisy", "--line radio --controller predictive", "--line long-cable",
        "--cut 60,-1ms,45 --lose-burst 70,5 --change-delay 80,0.2 --controller predictive");
    CAPTURE(options);
    const bool own_error = options.find("--timing-error") != std::string::npos;
    const json run = simulated(Shell{}, options + " --phase-error 100" + (own_error ? "" : " --timing-error -1ms"));
    CHECK(run["locked"] == true);
    CHECK(number(run["lock_s"]) < 150);
}

TEST_CASE("simulate saves the tone line as sox expects it, the same for the same seed") {
    const Shell shell;
    const std::string run = "natlock simulate --timing-error -5ms --seconds 10 ";
    shell.ok(run + "--wav clean.wav");
    CHECK(shell.ok("soxi -s clean.wav; soxi -b clean.wav") == "80000\n16\n");
    // Fast Retard at −18 dBFS.
    const auto measured = [&](const std::string& command) { return std::stod(shell.ok(command)); };
    CHECK_THAT(measured("sox clean.wav -n trim 1 0.512 stat -freq 2>&1 | awk 'NF == 2 && $2 > most { most = $2; "
                        "at = $1 } END { print at }'"),
               WithinAbs(892, 2));
    CHECK_THAT(measured("sox clean.wav -n stat 2>&1 | awk '/RMS +amp/ { print $3 }'"), WithinRel(0.0890, 0.01));

    shell.ok(run + "--snr 10 --wav a.wav;" + run + "--snr 10 --wav b.wav;" + run + "--snr 10 --seed 2 --wav c.wav");
    CHECK(shell.read("a.wav") == shell.read("b.wav"));
    CHECK(shell.read("a.wav") != shell.read("c.wav"));
    CHECK_THAT(shell.ok(run + "--wav - | natlock decode - --format csv"), ContainsSubstring("fast-retard"));
}

TEST_CASE("analyse recovers the starting error and the lock time through a noisy line") {
    const Shell shell;
    const json run = simulated(shell, "--timing-error 5ms --phase-error 120 --drift-ppb 150 --line noisy --wav l.wav");
    const json found = json::parse(shell.ok("natlock analyse l.wav --json"))["channels"][0];
    CHECK_THAT(number(found["timing_corrected_s"]), WithinRel(5e-3, 0.005));
    CHECK_THAT(number(found["lock_s"]), WithinAbs(number(run["lock_s"]), 3));
}

TEST_CASE("simulate gives each of four sources a line of JSON and a channel") {
    const Shell shell;
    const auto sources = json_lines(shell.ok("natlock simulate --timing-error 2ms --add-source -4ms,90 --add-source 0 "
                                             "--add-source 1us,0,-200 --json --wav four.wav"));
    REQUIRE(sources.size() == 4);
    CHECK_THAT(number(sources[0]["coarse_s"]), WithinAbs(11.2, 0.2));
    CHECK_THAT(number(sources[1]["coarse_s"]), WithinAbs(22.4, 0.2));
    CHECK(sources[2]["lock_s"] == 0);
    CHECK(sources[3]["locked"] == true);
    CHECK(shell.ok("soxi -c four.wav") == "4\n");
}

TEST_CASE("simulate's page draws its four charts") {
    const Shell shell;
    shell.ok("natlock simulate --timing-error 1ms --phase-error 90 --drift-ppb 50 --lose-burst 20,5 --html lock.html");
    const LoadedPage page = load_page(shell, "lock.html");
    CHECK(page.errors.empty());
    CHECK(page.count("class=\"trace\"") >= 3);
    CHECK(page.count("data-lane=\"fast-advance\"") > 0);
    for (const char* words :
         {"Locked at", "20.00 s: The burst is lost", "Timing error", "phase error", "Oscillator offset", "Commands"}) {
        CHECK(page.count(words) > 0);
    }
}

TEST_CASE("simulate refuses impossible options, names the cause, and writes nothing") {
    const Shell shell;
    const auto [options, words] = GENERATE(table<std::string, std::string>({
        {"--delay -1ms", "--delay"},
        {"--delay 40", "--delay"},
        {"--seconds 0", "--seconds"},
        {"--timing-error nan", "--timing-error"},
        {"--phase-error inf", "--phase-error"},
        {"--drift-ppb 1e9", "--drift-ppb"},
        {"--mode sideways", "slavelock"},
        {"--line string", "telephone"},
        {"--rate 4000", "--rate"},
        {"--line direct --wav a.wav", "no tones"},
        {"--line direct --snr 3", "no tones"},
        {"--system monochrome --standard pal", "no colour"},
        {"--system monochrome --wav a.wav", "not known"},
        {"--system original-slavelock --controller predictive", "--system colour"},
        {"--system variable-line-number --mode slavelock", "only --mode genlock"},
        {"--mode colour-phasing --standard mono", "colour picture"},
        {"--mode common-clock --drift-ppb 1", "one reference"},
        {"--mode genlock --add-source 1ms", "only one source"},
        {"--mobile --controller predictive", "classic"},
        {"--add-source={1..64}us", "64 sources"},
        {"--reset 5", "original-slavelock"},
        {"--system original-slavelock --cascade", "--add-source"},
        {"--system original-slavelock --mix-through 0", "--cascade"},
        {"--wav a.wav -o b.wav", "not both"},
        {"--cut 5", "AT,TIME[,DEG]"},
        {"--lose-tone -5", "--lose-tone"},
        {"--move 0,1e6", "mph"},
        {"--wav - --json", "standard output"},
        {"--wav page.html", "page.html"},
    }));
    CAPTURE(options);
    const Outcome outcome = shell.run("natlock simulate --html page.html " + options);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, ContainsSubstring(words));
    CHECK(outcome.out.empty());
    CHECK(shell.ok("ls -A").empty());
}

TEST_CASE("simulate leaves no half of its output when a file cannot be written") {
    const Shell shell;
    const Outcome outcome = shell.run("natlock simulate --wav line.wav --html missing/page.html");
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, ContainsSubstring("missing"));
    CHECK(shell.ok("ls -A").empty());
}
