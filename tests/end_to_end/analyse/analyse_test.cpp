#include "tests/support/browser.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/json.hpp"

#include <fmt/format.h>

using namespace natlock::test;
using nlohmann::json;

namespace {

void encode(const Shell& shell, const std::string& name, const std::string& script) {
    shell.write("script.txt", script);
    shell.ok(fmt::format("natlock encode script.txt --rate 8000 -o '{}'", name));
}

json first_channel(const Shell& shell, const std::string& arguments) {
    return json::parse(shell.ok("natlock analyse --json " + arguments))["channels"][0];
}

double number(const json& value) {
    return value.get<double>();
}

} // namespace

TEST_CASE("analyse measures tones that sox made") {
    const Shell shell;
    // White noise of ±0.05 has a power of 0.05²/3, and 3100/4000 of that is in the band: 10.9 dB below −18 dBFS.
    shell.ok("sox -R -r 8000 -n -b 16 a.wav synth 3 sine 1407.9 gain -18; sox -R -r 8000 -n -b 16 b.wav synth 5 sine "
             "977.4 gain -21;"
             "sox -R -r 8000 -n -b 16 n.wav synth 8 whitenoise vol 0.05; sox a.wav b.wav c.wav; sox -m -v 1 c.wav -v 1 "
             "n.wav d.wav");
    const json channel = first_channel(shell, "d.wav");
    const json& advance = channel["commands"][5];
    CHECK(advance["command"] == "advance");
    CHECK_THAT(number(advance["time_s"]), WithinAbs(3, 0.01));
    CHECK_THAT(number(advance["frequency_hz"]), WithinAbs(1407.9, 0.1));
    CHECK_THAT(number(advance["level_dbfs"]), WithinAbs(-18, 0.2));
    CHECK_THAT(number(advance["snr_db"]), WithinAbs(10.9, 1));
    CHECK_THAT(number(channel["commands"][1]["level_dbfs"]), WithinAbs(-21, 0.2));
    CHECK_THAT(number(channel["over_time"][1]["snr_db"]), WithinAbs(10.9, 1.5));
    CHECK_THAT(number(channel["over_time"][6]["snr_db"]), WithinAbs(7.9, 1.5));
    CHECK_THAT(number(channel["timing_corrected_s"]), WithinRel((75 - 125) * 17.957e-9, 0.01));
    CHECK(channel["lock_s"].is_null());
    CHECK(channel["dropouts"].empty());
    CHECK(channel["hits"].empty());
}

TEST_CASE("analyse tells the story of a lock, with its dropout") {
    const Shell shell;
    std::string script = "no-tone 2s\nfast-advance 20s\nadvance 8s\nnormal 10s\nno-tone 40ms\nnormal 960ms\n";
    for (int second = 0; second < 70; ++second) {
        script += "retard 40ms\nnormal 960ms\n";
    }
    encode(shell, "lock.wav", script + "no-tone 1s\n");
    const json channel = first_channel(shell, "lock.wav");
    CHECK_THAT(number(channel["timing_corrected_s"]), WithinRel(20 * 0.02 / 111.76 + 130 * 17.957e-9, 1e-3));
    CHECK_THAT(number(channel["lock_s"]), WithinAbs(30, 0.05));
    CHECK_THAT(number(channel["drift_ppb"]), WithinRel(17.957, 0.02));
    CHECK(channel["hunting"] == false);
    REQUIRE(channel["dropouts"].size() == 1);
    CHECK_THAT(number(channel["dropouts"][0]["start_s"]), WithinAbs(40, 0.003));
    CHECK_THAT(number(channel["dropouts"][0]["duration_s"]), WithinAbs(0.04, 0.003));

    const std::string text = shell.ok("natlock analyse lock.wav");
    CHECK_THAT(text, ContainsSubstring("The source locked at 30.0 s"));
    CHECK_THAT(text, ContainsSubstring("advanced the source's timing by 3.5"));
    CHECK_THAT(text, ContainsSubstring("an oscillator 18.0 ppb fast"));
    CHECK_THAT(text, ContainsSubstring("The tone dropped out at 40.00"));
    CHECK(first_channel(shell, "- --raw s16 --rate 8000 < <(sox lock.wav -t s16 -)") == channel);
}

TEST_CASE("analyse recovers a simulated source's starting error and lock time") {
    const Shell shell;
    const std::string loop = GENERATE("--controller classic", "--delay 25ms", "--line noisy", "--controller predictive",
                                      "--controller predictive --delay 500ms --line telephone",
                                      "--controller predictive --delay 200ms --snr 0");
    CAPTURE(loop);
    const json truth = json::parse(shell.ok(
        "natlock simulate --timing-error -2ms --phase-error 70 --drift-ppb 120 --json --wav line.wav " + loop));
    const json channel = first_channel(shell, "line.wav");
    CHECK_THAT(number(channel["timing_corrected_s"]), WithinRel(-2e-3, 0.01));
    CHECK_THAT(number(channel["starting_error_s"]), WithinRel(-2e-3, 0.001));
    CHECK_THAT(number(channel["starting_drift_ppb"]), WithinAbs(120, 5));
    CHECK_THAT(number(channel["lock_s"]), WithinAbs(number(truth["lock_s"]), 3));
    CHECK(channel["hunting"] == false);
}

TEST_CASE("analyse finds the start of an untuned source, through dropouts, and in genlock") {
    const Shell shell;
    const auto found = [&](const std::string& options, const std::string& mode = "") {
        shell.ok("natlock simulate --wav line.wav " + options);
        return first_channel(shell, "line.wav " + mode);
    };
    const json rubidium = found("--rubidium --drift-ppb 6 --controller predictive --seconds 300");
    CHECK_THAT(number(rubidium["starting_error_s"]), WithinAbs(0, 1e-6));
    CHECK_THAT(number(rubidium["starting_drift_ppb"]), WithinAbs(6, 1));
    CHECK(rubidium["oscillator_tuned"] == false);

    const std::string radio = "--timing-error 10ms --line radio --seconds 120";
    CHECK_THAT(number(found(radio)["starting_error_s"]), WithinRel(10e-3, 0.01));
    CHECK_THAT(number(first_channel(shell, "line.wav --mode slavelock")["starting_error_s"]), WithinRel(10e-3, 0.002));
    CHECK_THAT(number(found("--timing-error 2ms --mode genlock", "--mode genlock")["starting_error_s"]),
               WithinRel(2e-3, 0.0005));
}

TEST_CASE("analyse does not take a burst that goes soon after lock for an oscillator that ignores its trims") {
    const Shell shell;
    const int lost_at = GENERATE(range(21, 31));
    shell.ok("natlock simulate --wav line.wav --seconds 120 --timing-error 18.073us --drift-ppb -35.839 --lose-burst " +
             std::to_string(lost_at) + ".231");
    CHECK_THAT(number(first_channel(shell, "line.wav")["starting_drift_ppb"]), WithinAbs(-35.839, 10));
}

TEST_CASE("analyse gives no lock, and says why, for a source that is timed but never phased") {
    const Shell shell;
    shell.ok("natlock simulate --timing-error 1ms --drift-ppb 500 --controller predictive --seconds 200 --wav a.wav");
    const json channel = first_channel(shell, "a.wav --html a.html");
    CHECK(channel["lock_s"].is_null());
    CHECK(channel["locks"].empty());
    CHECK(channel["why_unknown"]["lock_s"] == "no-colour-steps");
    CHECK_THAT(shell.ok("natlock analyse a.wav"), ContainsSubstring("Not locked, unless in monochrome"));
    CHECK_THAT(shell.read("a.html"), ContainsSubstring("a colour source is not"));
}

TEST_CASE("analyse sees a simulated loop hunt") {
    const Shell shell;
    const std::string delay = GENERATE("120ms", "300ms");
    shell.ok(
        "natlock simulate --timing-error 1ms --phase-error 50 --drift-ppb 100 --seconds 120 --wav hunt.wav --delay " +
        delay);
    const json channel = first_channel(shell, "hunt.wav");
    CHECK(channel["hunting"] == true);
    CHECK(channel["lock_s"].is_null());
}

TEST_CASE("the timing chart shows the error before each lock, and the drift within it") {
    const Shell shell;
    encode(shell, "two.wav", "fast-retard 1s\nnormal 20s\nadvance 40ms\nnormal 20s\nadvance 4s\nnormal 40s\n");
    shell.ok("natlock analyse two.wav --html two.html");
    const LoadedPage page = load_page(shell, "two.html", R"(
        const [error, drift] = charts[1].spec.traces;
        const at = (trace, time) => Math.round(trace.y[lowerBound(trace.x, time)] / 10) * 10;
        document.body.append(`[${Math.round(at(error, 0) / 2000) * 2} ${at(error, 41)} ${at(drift, 30)} ${at(drift, 80)}]`);)");
    CHECK(page.errors.empty());
    // A second of Fast Retard is 178 µs, 100 steps are 1796 ns, and one is 18 ns.
    CHECK(page.count("[-178 1800 20 0]") == 1);
}

TEST_CASE("analyse folds its findings on a terminal only") {
    const Shell shell;
    encode(shell, "short.wav", "advance 1s\nnormal 5s\n");
    CHECK_THAT(shell.ok("natlock analyse short.wav"), ContainsSubstring("lock must hold for 30 s: record for longer."));
    const std::string screen = shell.ok("TERM=xterm NO_COLOR=1 script -qec 'natlock analyse short.wav' /dev/null");
    CHECK_THAT(screen, ContainsSubstring("lock must hold\r\n    for 30 s: record for longer."));
}

TEST_CASE("analyse knows nothing of a source from silence, and says when the tone is lost") {
    const Shell shell;
    encode(shell, "lost.wav", "normal 40s\nno-tone 20s\n");
    shell.ok("sox -r 8000 -n -b 16 -D quiet.wav trim 0 3; sox -r 8000 -n -b 16 empty.wav trim 0 0");
    for (const std::string name : {"quiet.wav", "empty.wav"}) {
        const json channel = first_channel(shell, name + " --html page.html");
        for (const std::string field : {"timing_corrected_s", "drift_ppb", "lock_s"}) {
            CHECK(channel.at(field).is_null());
        }
        CHECK(channel["dropouts"].empty());
        CHECK_THAT(shell.read("page.html"), ContainsSubstring("No Natlock tone"));
    }
    const json lost = first_channel(shell, "lost.wav");
    CHECK(lost["lock_s"].is_null());
    CHECK(lost["status"] == "bad");
    CHECK_THAT(number(lost["dropouts"].at(0)["duration_s"]), WithinAbs(20, 0.01));
}

TEST_CASE("analyse goes on past a bad file, keeps the order, and keeps names as text") {
    const Shell shell;
    const std::string odd = "<img src=x onerror=alert(1)> & \"ü\".wav";
    encode(shell, "long.wav", "normal 200s\n");
    encode(shell, odd, "advance 1s\n");
    shell.write("bad.wav", "not audio at all, though it is long enough to have a header");
    shell.ok(fmt::format("sox -M long.wav '{}' pair.wav", odd));
    const std::string files = fmt::format(" long.wav bad.wav '{}' missing.wav pair.wav", odd);
    const Outcome outcome = shell.run("natlock analyse --json --jobs 3 --html all.html" + files);
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, ContainsSubstring("bad.wav") && ContainsSubstring("missing.wav"));
    const std::vector<json> lines = json_lines(outcome.out);
    REQUIRE(lines.size() == 3);
    CHECK(lines[0]["file"] == "long.wav");
    CHECK(lines[1]["file"] == odd);
    CHECK(lines[2]["channels"][1]["channel"] == 2);
    CHECK(shell.run("natlock analyse --json --jobs 1" + files).out == outcome.out);

    const LoadedPage page = load_page(shell, "all.html");
    CHECK(page.errors.empty());
    CHECK(page.count("<img") == 0);
    CHECK(page.count("<h2>") == 4);
    CHECK(page.count("<h2>&lt;img src=x onerror=alert(1)&gt; &amp; \"ü\".wav</h2>") == 1);
    CHECK(page.count("2 files could not be read") == 1);
}

TEST_CASE("analyse refuses a wrong call before it starts") {
    const Shell shell;
    encode(shell, "a.wav", "normal 1s\n");
    const std::string audio = shell.read("a.wav");
    for (const std::string arguments :
         {"", "a.wav --html a.wav", "a.wav --jobs 0", "- -", "a.wav --json --html -", "a.wav --rate 8000"}) {
        CAPTURE(arguments);
        CHECK(shell.run("natlock analyse " + arguments).status == 2);
    }
    CHECK(shell.run("cp a.wav b.wav; natlock analyse --html *.wav").status == 2);
    CHECK(shell.read("a.wav") == audio);
    CHECK(shell.run("natlock analyse a.wav --channel 2").status == 1);
    CHECK(shell.run("natlock analyse missing.wav --html page.html").status == 1);
    CHECK(!std::filesystem::exists(shell.path("page.html")));
}

TEST_CASE("a busy day gives a small page that still shows a 40 ms dropout") {
    const Shell shell;
    // An hour of a colour step every 200 ms, sent 24 times. The thirteenth has the dropout.
    shell.ok("hour() { awk -v gap=$1 'BEGIN { for (i = 0; i < 18000; ++i) print \"colour-advance 40ms\\nnormal "
             "80ms\\n\" (i == gap ? \"no-tone\" : \"normal\") \" 40ms\\nnormal 40ms\" }' | natlock encode - --rate "
             "8000 -o $2; }; hour -1 clean.raw; hour 9000 gap.raw");
    const json channel =
        json::parse(shell.ok("for hour in $(seq 24); do [ $hour = 13 ] && cat gap.raw || cat clean.raw; done |"
                             "natlock analyse - --raw s16 --rate 8000 --json --html day.html"))["channels"][0];
    REQUIRE(channel["dropouts"].size() == 1);
    CHECK_THAT(number(channel["dropouts"][0]["start_s"]), WithinAbs(45'000.12, 0.003));
    CHECK(shell.read("day.html").size() < 5'000'000);

    const LoadedPage page = load_page(shell, "day.html", R"(
        const bar = () => document.querySelector("[data-lane=dropout]").getAttribute("width");
        document.body.append(`[whole day: ${bar() >= 2}]`);
        charts[0].show(45000, 45000.4);
        document.body.append(`[zoomed: ${(bar() / (charts[0].x.to - charts[0].x.from)).toFixed(1)}]`);)");
    CHECK(page.errors.empty());
    CHECK(page.count("[whole day: true][zoomed: 0.1]") == 1);
    CHECK(page.count("The tone dropped out at 12:30:00.1") == 1);
}
