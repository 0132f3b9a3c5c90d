#include "tests/support/browser.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/fourier.hpp"
#include "tests/support/json.hpp"
#include "tests/support/tone_signal.hpp"

#include <fmt/format.h>

#include <map>
#include <numeric>

using namespace natlock;
using namespace natlock::test;
using nlohmann::json;

namespace {

/// A folder that holds the sequence as sent.wav.
struct Site : Shell {
    Site() { ok("natlock lineup send -o sent.wav --rate 8000"); }

    [[nodiscard]] json measure(const std::string& arguments) const {
        return json::parse(ok("natlock lineup measure --json " + arguments));
    }
};

double number(const json& value) {
    return value.get<double>();
}

void check_refusal(const Shell& shell, const std::string& command, int status, const std::string& cause) {
    CAPTURE(command);
    const Outcome outcome = shell.run(command);
    CHECK(outcome.status == status);
    CHECK_THAT(outcome.err, ContainsSubstring(cause));
}

/// The commands of a CSV table, scored against those sent.
int decoding_errors(const std::string& table, const std::vector<Sent>& sent) {
    std::vector<Heard> heard;
    for (const std::string& row : split(table)) {
        const std::vector<std::string> cells = split(row, ',');
        if (const auto command = command_named(cells.at(3)); command && command != Command::no_tone) {
            const std::int64_t start = std::llround(std::stod(cells[1]) * 8000);
            heard.push_back({*command, start, start});
        }
    }
    return score(sent, heard, 8000).errors;
}

} // namespace

TEST_CASE("line leaves a file as it is when clean, and keeps any file's format") {
    const Shell shell;
    for (const std::string format : {"-b 8 a.wav", "-b 24 a.flac", "-e float -b 32 a.wav", "-b 16 a.aiff"}) {
        const std::string name = format.substr(format.find("a."));
        CAPTURE(format);
        shell.ok("sox -R -r 44100 -c 2 -n " + format + " synth 0.3 sine 1173 sine 1407 gain -18");
        shell.ok(fmt::format("natlock line {0} clean-{0}; natlock line {0} line-{0} --preset carrier --delay 0;"
                             "natlock equalise {0} level-{0} --slope 3",
                             name));
        CHECK(shell.run(fmt::format("cmp <(sox {0} -t f32 -) <(sox clean-{0} -t f32 -)", name)).status == 0);
        const auto described = [&](const std::string& file) {
            return shell.ok("for what in t r c b e s; do soxi -$what " + file + "; done");
        };
        CHECK(described("line-" + name) == described(name));
        CHECK(described("level-" + name) == described(name));
    }
}

TEST_CASE("line's band limits, delay and clock offset agree with sox") {
    const Shell shell;
    shell.ok("sox -R -r 48000 -n -e float -b 32 a.wav synth 1 sine 100-4000 gain -12 fade h 0.1 -0 0.1");
    const auto compare = [&](const std::string& options, const std::string& effects) {
        CAPTURE(options);
        shell.ok(fmt::format("natlock line a.wav ours.wav {}; sox a.wav theirs.wav {}", options, effects));
        const std::vector<float> ours = shell.read_audio("ours.wav");
        const std::vector<float> theirs = shell.read_audio("theirs.wav");
        REQUIRE(ours.size() == theirs.size());
        CHECK(std::transform_reduce(
                  ours.begin(), ours.end(), theirs.begin(), 0.F, [](float a, float b) { return std::max(a, b); },
                  [](float a, float b) { return std::abs(a - b); }) < 1e-4F);
    };
    compare("--loss 6 --low-cut 300 --high-cut 3400",
            "gain -6 highpass 300 0.541196q highpass 300 1.306563q lowpass 3400 0.541196q lowpass 3400 1.306563q");
    compare("--delay 15ms", "pad 0.015");
    compare("--clock-ppm 200", "speed 1.0002");
    compare("--clock-ppm -1000", "speed 0.999");
}

TEST_CASE("line's G.711 agrees with sox on every sample value") {
    const Shell shell;
    // sox rounds to the 13 or 14 bits that the laws take, and a coder cuts off, so the values have no lower bits.
    // Negative values are left to the second check, as coders differ about those on the edge of an interval.
    std::vector<float> ramp;
    for (int value = 0; value < 32768; value += 8) {
        ramp.push_back(static_cast<float>(value) / 32768);
    }
    shell.write_audio("ramp.wav", ramp, 8000);
    for (const std::string law : {"a", "u"}) {
        CAPTURE(law);
        shell.ok(fmt::format(
            "natlock line ramp.wav ours.wav --g711 {0}law; sox -D ramp.wav -e {0}-law theirs.wav;"
            "sox -D ramp.wav -t wav - vol -1 | natlock line - - --g711 {0}law | sox -D - negative.wav vol -1",
            law));
        const std::vector<float> ours = shell.read_audio("ours.wav");
        const std::vector<float> negative = shell.read_audio("negative.wav");
        CHECK((ours == shell.read_audio("theirs.wav")));
        CHECK(std::equal(ours.begin() + 1, ours.end(), negative.begin() + 1, negative.end()));
    }
}

TEST_CASE("line is seeded, gives each channel its own noise, and lets options change a preset in any order") {
    const Shell shell;
    shell.ok("sox -R -r 8000 -c 2 -n -b 16 a.wav synth 1 sine 1173 gain -18;"
             "natlock line a.wav b.wav --preset noisy --seed 7 --hum off;"
             "natlock line a.wav c.wav --hum off --seed 7 --preset noisy;"
             "natlock line a.wav d.wav --preset noisy --seed 8 --hum off");
    CHECK((shell.read("b.wav") == shell.read("c.wav")));
    CHECK((shell.read("b.wav") != shell.read("d.wav")));
    CHECK(level_dbfs(shell.read_audio("b.wav"), 50, 8000) < -60);
    CHECK(shell.run("cmp <(sox b.wav -t s16 - remix 1) <(sox b.wav -t s16 - remix 2)").status == 1);
}

TEST_CASE("each preset is listed, and gets the verdict that the guide gives it") {
    const Site site;
    const std::string help = site.ok("natlock line --help");
    const std::vector<std::pair<std::string, std::string>> presets{
        {"clean", "pass"},   {"music", "pass"}, {"telephone", "pass"}, {"carrier", "pass"},
        {"digital", "pass"}, {"noisy", "fail"}, {"radio", "fail"},     {"long-cable", "needs-equaliser"},
        {"room", "fail"},    {"tape", "fail"}};
    for (const auto& preset : presets) {
        CAPTURE(preset.first);
        CHECK_THAT(help, ContainsSubstring("\n  " + preset.first + " "));
        site.ok("natlock line sent.wav heard.wav --preset " + preset.first);
        CHECK(site.measure("heard.wav")["verdict"] == preset.second);
    }
}

TEST_CASE("lineup measures a circuit made by sox and ffmpeg") {
    const Shell shell;
    const std::string filters = "gain -10 lowpass 1300 highpass 300 allpass 1000 2q";
    std::vector<float> impulse(4800);
    impulse[0] = 0.5F;
    shell.write_audio("impulse.wav", impulse, 48000, "-e float -b 32");
    shell.ok("sox impulse.wav response.wav " + filters + " vol 2");
    const ImpulseResponse truth{shell.read_audio("response.wav"), 48000};
    shell.ok(
        "natlock lineup send -o - --level -12 | sox -V1 - -e float -b 32 a.wav " + filters +
        " speed 0.9998 rate 44100 pad 7.31 2; ffmpeg -v error -i a.wav -af afreqshift=shift=5 -c:a pcm_f32le b.wav");
    std::vector<float> samples = shell.read_audio("b.wav");
    add_noise(samples, 44100, 30, 1, -24);
    shell.write_audio("heard.flac", samples, 44100);
    const json found = json::parse(shell.ok("natlock lineup measure heard.flac --level -12 --json"));

    CHECK(found["verdict"] == "needs-equaliser");
    CHECK(found["advice"] == "Save an equaliser with --save-eq, and give it to the decoder with --eq.");
    CHECK_THAT(number(found["clock_ppm"]), WithinAbs(-200, 5));
    CHECK_THAT(number(found["shift_hz"]), WithinAbs(5, 0.1));
    CHECK_THAT(number(found["start_s"]), WithinAbs(7.31, 0.005));
    for (const Command tone : all_tones) {
        const json& row = found["tones"].at(index_of(tone));
        const double level = -12 + truth.gain_db(tone_hertz(tone));
        CHECK(row["command"] == std::string{name_of(tone)});
        CHECK_THAT(number(row["frequency_hz"]), WithinAbs(tone_hertz(tone) * 0.9998 + 5, 0.1));
        CHECK_THAT(number(row["level_dbfs"]), WithinAbs(level, 0.1));
        CHECK_THAT(number(row["snr_db"]), WithinAbs(level + 54, 1));
    }
    CHECK(found["response"].front()["frequency_hz"] == 300);
    CHECK(found["response"].back()["frequency_hz"] == 3400);
    for (const json& point : found["response"]) {
        const double hertz = number(point["frequency_hz"]);
        CAPTURE(hertz);
        CHECK_THAT(number(point["gain_db"]), WithinAbs(truth.gain_db(hertz), hertz > 880 && hertz < 1710 ? 0.1 : 0.5));
    }
    // ffmpeg's shifter has a group delay of its own, so that is checked on what went into it.
    const json unshifted = json::parse(shell.ok("natlock lineup measure a.wav --json"));
    for (const json& point : unshifted["response"]) {
        const double hertz = number(point["frequency_hz"]);
        CAPTURE(hertz);
        CHECK_THAT(number(point["group_delay_ms"]),
                   WithinAbs(truth.delay_ms(hertz) - truth.delay_ms(tone_hertz(Command::normal)), 0.1));
    }
}

TEST_CASE("lineup measures sox's sines at the listed frequencies, in any order") {
    const Shell shell;
    shell.ok("for hz in 1689 892 1285 1173 1542 977 1407 1071; do "
             "sox -D -r 22050 -n -t s16 - synth 1.3 sine $hz gain -21; done > tones.raw");
    const json found = json::parse(shell.ok("natlock lineup measure - --raw s16 --rate 22050 --json < tones.raw"));
    CHECK(found["verdict"] == "pass");
    CHECK(found["signal"] == "switched-tones");
    const std::array listed{892, 977, 1071, 1173, 1285, 1407, 1542, 1689};
    for (std::size_t i = 0; i < listed.size(); ++i) {
        CHECK_THAT(number(found["tones"].at(i)["frequency_hz"]), WithinAbs(listed[i], 0.1));
        CHECK_THAT(number(found["response"].at(i)["gain_db"]), WithinAbs(-3, 0.1));
        CHECK(found["response"][i]["group_delay_ms"].is_null());
    }
}

TEST_CASE("lineup finds the channel with the signal, and names what is wrong with a bad recording") {
    const Site site;
    site.ok("sox -D sent.wav three.wav remix 0 1v0.05 1; sox -V1 sent.wav loud.wav gain 20; sox sent.wav short.wav "
            "trim 0 20");
    CHECK(site.measure("three.wav")["channel"] == 3);
    CHECK(json_lines(site.ok("natlock lineup measure three.wav --channel all --json")).size() == 3);
    CHECK_THAT(site.ok("natlock lineup measure three.wav --channel 1"), ContainsSubstring("channel is dead"));
    CHECK_THAT(site.ok("natlock lineup measure loud.wav"), ContainsSubstring("clipping"));
    CHECK_THAT(site.ok("natlock lineup measure short.wav"), ContainsSubstring("cut short"));
    site.write("circuit.json", "old");
    check_refusal(site, "natlock lineup measure loud.wav --save-eq circuit.json", 1, "clipping");
    CHECK(site.read("circuit.json") == "old");
}

TEST_CASE("an uncabled channel draws no warning, and a second circuit does") {
    const Site site;
    site.ok("sox -R -r 8000 -n hiss.wav synth 23 whitenoise gain -55; sox -D sent.wav leak.wav gain -60;"
            "sox -M hiss.wav sent.wav leak.wav spare.wav remix 1 2 3 0; sox -D sent.wav two.wav remix 1 1v0.05");
    const Outcome spare = site.run("natlock lineup measure spare.wav");
    CHECK_THAT(spare.out, ContainsSubstring("channel 2"));
    CHECK(spare.err.empty());
    CHECK_THAT(site.run("natlock lineup measure two.wav").err, ContainsSubstring("channel 2 is not shown"));
}

TEST_CASE("ffmpeg's and sox's gain controls are named, and no equaliser is saved") {
    const Site site;
    const int tilt = GENERATE(0, 10);
    site.ok(fmt::format("sox sent.wav -t wav - pad 1 1 | natlock line - -o line.wav --snr 40 --tilt {}", tilt));
    const auto cause = [&](const std::string& command) {
        CAPTURE(tilt, command);
        const Outcome outcome = site.run(command + " | natlock lineup measure - --json --save-eq circuit.json");
        CHECK(outcome.status == 1);
        return json::parse(outcome.out)["findings"][0]["cause"];
    };
    const auto ffmpeg = [](const std::string& filter) {
        return "ffmpeg -v error -i line.wav -af " + filter + " -f wav -";
    };
    CHECK(cause("sox -V1 line.wav -t wav - compand 0.3,1 6:-70,-60,-20 -10 -90 0.2") == "automatic-gain");
    CHECK(cause(ffmpeg("acompressor=threshold=0.03:ratio=2")) == "automatic-gain");
    CHECK(cause(ffmpeg("dynaudnorm=f=100:g=5:p=0.3")) == "automatic-gain");
    CHECK(cause(ffmpeg("afftdn=nr=20:nf=-30")) == "noise-suppression");
    CHECK(cause(ffmpeg("agate=threshold=0.1")) == "noise-suppression");
    CHECK(site.run("test -e circuit.json").status == 1);
}

TEST_CASE("a line with a codec is judged by its tones, and any response given is right") {
    const Site site;
    const int tilt = GENERATE(0, 10);
    site.ok(fmt::format("sox sent.wav -t wav - pad 1 1 | natlock line - -o line.wav --snr 40 --tilt {}", tilt));
    site.ok("natlock lineup measure line.wav --json > plain.json");
    for (const std::string codec : {"-c:a libgsm -f gsm", "-c:a libopus -b:a 12k -application voip -f ogg",
                                    "-c:a g723_1 -b:a 6300 -f wav", "-c:a g726 -b:a 24k -f wav", "-b:a 16k -f mp3"}) {
        CAPTURE(tilt, codec);
        site.ok(fmt::format("ffmpeg -v error -y -i line.wav {} coded; ffmpeg -v error -y {} -i coded heard.wav", codec,
                            codec.substr(codec.find("-f"))));
        const json found = site.measure("heard.wav --save-eq circuit.json");
        CHECK(found["verdict"] == (tilt == 0 ? "pass" : "needs-equaliser"));
        const bool withheld = found["response"].size() == tone_count;
        CHECK(withheld == (found["findings"].dump().find("no-response") != std::string::npos));
        if (!withheld) {
            CHECK(site.measure("heard.wav --against plain.json")["against"]["changes"].dump().find("response_db") ==
                  std::string::npos);
        }
        // A codec changes the tones' levels, so the truth is the power of the middle second of each. Opus moves a
        // tone by up to 1 dB while it lasts.
        site.ok("sox heard.wav -r 8000 slow.wav");
        const std::vector<float> heard = site.read_audio("slow.wav");
        for (std::size_t tone = 0; tone < tone_count; ++tone) {
            const std::span middle = std::span{heard}.subspan(48800 + 12800 * tone, 8000);
            const double power = std::inner_product(middle.begin(), middle.end(), middle.begin(), 0.0) / 8000;
            CHECK_THAT(number(found["tones"].at(tone)["level_dbfs"]), WithinAbs(10 * std::log10(2 * power), 1));
        }
    }
}

TEST_CASE("--against names the figure that has changed, and no other") {
    const Site site;
    const auto changes = [&](const std::string& options) {
        site.ok("natlock line sent.wav -o heard.wav --preset telephone --seed 2 " + options);
        const json against = site.measure("heard.wav --against may.json")["against"];
        CHECK(against["changed"] == !against["changes"].empty());
        std::map<std::string, double> found;
        for (const json& change : against["changes"]) {
            found[change["figure"]] = number(change["now"]) - number(change["before"]);
        }
        return found;
    };
    site.ok("natlock line sent.wav - --preset telephone | natlock lineup measure - --format json > may.json");
    CHECK(changes("").empty());
    const std::vector<std::tuple<std::string, std::string, double, double>> cases{
        {"--loss 9", "gain_db", -3, 0.05},
        {"--tilt 3.5", "tilt_db", 1.5, 0.05},
        {"--snr 25", "snr_db", -10, 0.5},
        {"--hum -22", "hum_db", 18, 1},
        {"--shift 2", "shift_hz", 2, 0.01},
        {"--clock-ppm 50", "clock_ppm", 50, 2},
        {"--group-delay 0.7ms", "group_delay_ms", 0, 0.5}};
    for (const auto& [options, figure, change, within] : cases) {
        INFO(options);
        auto found = changes(options);
        REQUIRE(found.contains(figure));
        CHECK(found.size() == 1);
        CHECK_THAT(found[figure], WithinAbs(change, within));
    }
    CHECK(changes("--high-cut 2500").at("response_db") < -6);
}

TEST_CASE("--against finds no change between two measurements of one line") {
    const Site site;
    for (const std::string preset : {"music", "carrier", "digital", "noisy", "long-cable"}) {
        CAPTURE(preset);
        site.ok(fmt::format("natlock line sent.wav - --preset {0} | natlock lineup measure - --json > may.json;"
                            "natlock line sent.wav heard.wav --preset {0} --seed 2",
                            preset));
        CHECK_THAT(site.ok("natlock lineup measure heard.wav --against may.json"),
                   ContainsSubstring("Nothing has changed"));
    }
}

TEST_CASE("--against pairs channels, takes a log's last result, and does not compare what cannot be relied on") {
    const Site site;
    site.ok("sox -D sent.wav two.wav remix 1 1v0.5; sox sent.wav short.wav trim 0 20;"
            "natlock lineup measure two.wav --channel all --json > two.json;"
            "natlock lineup measure short.wav --json > short.json; natlock lineup measure sent.wav --json > one.json;"
            "cat short.json one.json | sed 's/$/\\r/; s/,\"/,\\n \"/g' | iconv -t UTF-16 > log.json");
    CHECK(site.measure("two.wav --channel 2 --against two.json")["against"]["changed"] == false);
    CHECK(site.measure("two.wav --channel 2 --against one.json")["against"]["changed"] == true);
    CHECK(site.measure("sent.wav --against log.json")["against"]["changed"] == false);
    CHECK_THAT(site.run("natlock lineup measure two.wav --channel all --against one.json").err,
               ContainsSubstring("no result for channel 2"));
    CHECK(site.measure("sent.wav --against short.json")["against"]["changes"].is_null());
    CHECK_THAT(site.ok("natlock lineup measure short.wav --against one.json"),
               ContainsSubstring("was pass, and is now fail (cut-short)") && ContainsSubstring("not compared"));

    const std::string against = "natlock lineup measure sent.wav --against ";
    check_refusal(site, "natlock equalise --gain 3 --save-eq eq.json;" + against + "eq.json", 1, "an equaliser file");
    check_refusal(site, "head -c 900 one.json | " + against + "-", 1, "not valid JSON");
    check_refusal(site, "sed s/retard/advance/ one.json | " + against + "-", 1, "fast-retard must be");
    check_refusal(site, against + "/dev/null", 1, "empty");
    check_refusal(site, against + "one.json --html one.json", 2, "one.json");
}

TEST_CASE("--check exits 3 unless the verdict is pass, once the results are written") {
    const Site site;
    site.ok("natlock lineup measure sent.wav --check; natlock line sent.wav -o heard.wav --tilt 8;"
            "sox -D sent.wav two.wav remix 1 0");
    check_refusal(site, "natlock lineup measure heard.wav --check --save-eq circuit.json", 3, "needs-equaliser");
    site.ok("natlock equalise heard.wav -o level.wav --eq circuit.json; natlock lineup measure level.wav --check");
    check_refusal(site, "natlock lineup measure two.wav --check --channel all", 3, "channel 2");
}

TEST_CASE("the page has the date of the measurement, and the earlier result over the new one") {
    const Site site;
    // 23:59:58 is 86 398 s from midnight, and the sequence comes 3 s later.
    site.ok("sox sent.wav -t wav - pad 3 | ffmpeg -v error -i - -write_bext 1 -metadata origination_date=2026-03-14 "
            "-metadata origination_time=23:59:58 -metadata time_reference=691184000 dated.wav;"
            "natlock lineup measure dated.wav --json > '<i>.json'; natlock line sent.wav heard.wav --tilt 3;"
            "touch -d 2026-05-02T09:30:00Z heard.wav;"
            "natlock lineup measure heard.wav --against '<i>.json' --html page.html;"
            "natlock lineup measure dated.wav --html dated.html");
    CHECK(json::parse(site.read("<i>.json"))["time"] == "2026-03-15T00:00:01.000");
    CHECK_THAT(site.read("dated.html"), ContainsSubstring("Measured 2026-03-15 00:00:01"));
    const LoadedPage page = load_page(site, "page.html");
    CHECK(page.errors.empty());
    CHECK(page.count("file last changed 2026-05-02 09:30:00") > 0);
    CHECK(page.count("Against &lt;i&gt;.json, channel 1, 2026-03-15 00:00:01") == 1);
    CHECK(page.count("was 0.0 dB, and is now 3.0 dB") == 1);
    CHECK(page.count("Earlier") == 3);
}

TEST_CASE("the long cable cannot be decoded without the equaliser, and can with it") {
    const Site site;
    const std::vector<Sent> sent = random_commands(1000, 8000, 1);
    site.write_audio("commands.wav", synthesise(sent, 8000), 8000);
    site.ok("natlock line sent.wav lineup.wav --preset long-cable;"
            "natlock lineup measure lineup.wav --save-eq circuit.json;"
            "natlock line commands.wav heard.wav --preset long-cable --seed 2;"
            "natlock equalise heard.wav level.wav --eq circuit.json;"
            "natlock equalise heard.wav learnt.wav --learn;"
            "natlock equalise heard.wav by-hand.wav --gain 36 --slope 15");
    CHECK(decoding_errors(site.ok("natlock decode heard.wav --format csv"), sent) > 100);
    for (const std::string arguments : {"heard.wav --eq circuit.json", "level.wav", "learnt.wav", "by-hand.wav"}) {
        CAPTURE(arguments);
        CHECK(decoding_errors(site.ok("natlock decode --format csv " + arguments), sent) == 0);
    }

    const json after =
        json::parse(site.ok("sox -V1 lineup.wav -r 44100 -t wav - | natlock equalise - - --eq circuit.json |"
                            "natlock lineup measure - --json"));
    CHECK(after["verdict"] == "pass");
    for (const json& tone : after["tones"]) {
        CHECK_THAT(number(tone["level_dbfs"]), WithinAbs(-18, 0.25));
    }
}

TEST_CASE("lines at the edge of a verdict decode as it says") {
    const Site site;
    const std::vector<Sent> sent = random_commands(1000, 8000, 1);
    site.write_audio("commands.wav", synthesise(sent, 8000), 8000);
    const auto verdict = [&](const std::string& line) {
        site.ok(fmt::format("natlock line sent.wav lineup.wav {0}; natlock line commands.wav heard.wav {0} --seed 2",
                            line));
        return site.measure("lineup.wav --save-eq circuit.json")["verdict"];
    };
    const auto errors = [&](const std::string& options) {
        return decoding_errors(site.ok("natlock decode heard.wav --format csv " + options), sent);
    };
    CHECK(verdict("--snr 13 --tilt 3.8 --group-delay 0.8ms --shift 7.9 --loss 12 --hum 7") == "pass");
    CHECK(errors("") == 0);
    CHECK(verdict("--snr 26 --group-delay 3.9ms") == "needs-equaliser");
    CHECK(errors("--eq circuit.json") == 0);
    CHECK(verdict("--snr 30 --loss 14 --hum 28") == "needs-equaliser");
    CHECK(errors("--eq circuit.json") == 0);
}

TEST_CASE("an equaliser file works however an editor saved it") {
    const Site site;
    site.ok("natlock equalise --gain 3 --slope 6 --save-eq plain.json; natlock equalise sent.wav plain.wav --eq "
            "plain.json");
    for (const std::string saved :
         {"iconv -t UTF-16", "sed 's/$/\\r/'", "(printf '\\xef\\xbb\\xbf'; cat)", "tr -d ' \\n'"}) {
        CAPTURE(saved);
        site.ok("cat plain.json | " + saved + " > other.json; natlock equalise sent.wav other.wav --eq other.json");
        CHECK((site.read("other.wav") == site.read("plain.wav")));
    }
}

TEST_CASE("wrong calls and bad files are refused, and nothing is lost") {
    const Site site;
    const std::string sent = site.read("sent.wav");
    site.ok("natlock equalise --gain 3 --save-eq circuit.json; sox -D sent.wav silent.wav trim 0 1 vol 0");
    check_refusal(site, "natlock line sent.wav out.wav --preset string", 2, "long-cable");
    check_refusal(site, "natlock line sent.wav out.wav --tilt 99", 2, "--tilt");
    check_refusal(site, "natlock line sent.wav out.wav --cable far", 2, "--cable");
    check_refusal(site, "natlock line sent.wav out.wav --low-cut 900 --high-cut 800", 2, "below");
    check_refusal(site, "natlock line sent.wav out.wav --whistle 0 --whistle-frequency 5kHz", 1, "half the rate");
    check_refusal(site, "natlock line sent.wav - --room-direct 9 > /dev/null", 0, "no effect without --room");
    check_refusal(site, "natlock equalise -o out.wav --gain 3 --save-eq new.json", 2, "give an input");
    check_refusal(site, "natlock lineup measure sent.wav --record out.wav", 2, "--device");
    check_refusal(site, "natlock line absent.wav out.wav", 1, "absent.wav");
    check_refusal(site, "natlock line sent.wav sent.wav", 2, "sent.wav");
    check_refusal(site, "natlock line sent.wav - > /dev/full", 1, "space");
    check_refusal(site, "natlock equalise sent.wav out.wav", 2, "--eq");
    check_refusal(site, "natlock equalise sent.wav out.wav --eq circuit.json --gain 3", 2, "either");
    check_refusal(site, "natlock equalise sent.wav out.wav --eq sent.wav", 1, "sent.wav");
    check_refusal(site, "echo [] > other.json; natlock equalise sent.wav out.wav --eq other.json", 1, "--save-eq");
    check_refusal(site, "natlock equalise sent.wav circuit.json --eq circuit.json", 2, "circuit.json");
    check_refusal(site, "natlock equalise sent.wav out.wav --gain 60 --slope 20", 2, "60 dB");
    check_refusal(site, "natlock equalise silent.wav out.wav --learn", 1, "nothing to learn");
    check_refusal(site, "natlock lineup measure sent.wav --html sent.wav", 2, "sent.wav");
    check_refusal(site, "natlock lineup measure sent.wav --save-eq absent/circuit.json", 1, "absent/circuit.json");
    check_refusal(site, "natlock lineup measure sent.wav --json --html -", 2, "standard output");
    CHECK(site.ok("ls") == "circuit.json\nother.json\nsent.wav\nsilent.wav\n");
    CHECK((site.read("sent.wav") == sent));
}

TEST_CASE("the line-up page draws the line before and after equalising, and keeps a file's name as text") {
    const Site site;
    site.ok("natlock line sent.wav heard.wav --preset long-cable; sox -D heard.wav '<img src=x>.wav' remix 1 0;"
            "natlock lineup measure '<img src=x>.wav' --channel all --html page.html");
    const LoadedPage page = load_page(site, "page.html");
    CHECK(page.errors.empty());
    CHECK(page.count("<img") == 0);
    CHECK(page.count("&lt;img src=x&gt;.wav") > 0);
    CHECK(page.dom.find("Needs the equaliser") < page.dom.find("<svg"));
    CHECK(page.count("With the equaliser") == 2);
    CHECK(page.count("class=\"trace\"") >= 4);
    CHECK(page.count("4 dB window") > 0);
    CHECK(page.count("1 ms window") > 0);
    CHECK(page.count("channel is dead") == 1);
}
