// The video command, against hacktv.

#include "tests/support/browser.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/json.hpp"
#include "tests/support/video.hpp"

#include <fmt/format.h>

#include <cstring>

using namespace natlock;
using namespace natlock::test;

namespace {

/// hacktv never stops, so it ends on a closed pipe.
std::string hacktv(const std::string& options, std::int64_t bytes) {
    return fmt::format("(hacktv {} -o file:- test:colourbars 2>/dev/null || true) | head -c {}", options, bytes);
}

Waveform read_video(const Shell& shell, const std::string& name, Hertz rate) {
    const std::string bytes = shell.read(name);
    std::vector<std::int16_t> samples(bytes.size() / 2);
    std::memcpy(samples.data(), bytes.data(), bytes.size());
    Waveform wave{{}, rate};
    for (const std::int16_t sample : samples) {
        wave.volts.push_back(static_cast<float>(sample) / 32767);
    }
    return wave;
}

template <class Sample>
void write_floats(const Shell& shell, const std::string& name, const std::vector<Sample>& volts) {
    shell.write(name, {reinterpret_cast<const char*>(volts.data()), volts.size() * sizeof(Sample)});
}

/// Whether hacktv is that of 2025, as in Debian 13, whose first sample is half way down a shaped sync edge. That of
/// 2023 steps between two samples, starts PAL on field 3, and has another subcarrier phase.
bool hacktv_shapes_edges() {
    static const bool shapes = [] {
        const Shell shell;
        shell.ok(hacktv("-m pal -s 16000000 -t int16", 2) + " > first.raw");
        return read_video(shell, "first.raw", 16_MHz).volts.at(0) > -0.2;
    }();
    return shapes;
}

nlohmann::json compare(const Shell& shell, const std::string& arguments) {
    return json_lines(shell.ok("natlock video compare --json " + arguments)).at(0);
}

void check_refusal(const Shell& shell, const std::string& command, int status, const std::string& reason) {
    const Outcome outcome = shell.run(command);
    CAPTURE(command);
    CHECK(outcome.status == status);
    CHECK(outcome.out.empty());
    CHECK_THAT(outcome.err, ContainsSubstring(reason));
}

struct Mode {
    std::string name;
    int rate; ///< at which hacktv's lines are a whole number of samples
    int lines;
    Seconds line;
    Hertz subcarrier;
};

const Mode pal{"pal", 16'000'000, 625, 64_us, pal_subcarrier};
const Mode ntsc{"ntsc", 13'500'000, 525, 858 / 13.5_MHz, 315_MHz / 88};
const Mode system_a{"405", 16'200'000, 405, 1 / 10'125_Hz, 0_Hz};

/// What brings the installed hacktv into step with `video generate`.
struct Alignment {
    int skipped_samples = 0;
    int phase_error_deg = 0;
};

/// The hacktv of 2025 starts on field 1 with B-Y as a sine, where our PAL has the mean burst as one on field 3. A
/// picture later, 177 344.75 cycles on, its burst leads ours by a quarter of a cycle. Its NTSC burst is the opposite of
/// ours.
Alignment alignment(const Mode& mode) {
    if (!hacktv_shapes_edges() || mode.subcarrier == 0_Hz) {
        return {};
    }
    return mode.name == "pal" ? Alignment{mode.rate / 25, -90} : Alignment{0, 180};
}

} // namespace

TEST_CASE("our syncs, burst blanking and colour bars are hacktv's") {
    const Mode mode = GENERATE(pal, ntsc, system_a);
    CAPTURE(mode.name);
    const Shell shell;
    const auto [skipped, turn] = alignment(mode);
    shell.ok(hacktv(fmt::format("-m {} -s {} -t int16", mode.name, mode.rate), mode.rate / 5 + 2 * skipped) +
             fmt::format(" | tail -c {} > theirs.raw", mode.rate / 5));
    shell.ok(
        fmt::format("natlock video generate --standard {} --rate {} --seconds 0.1 -o ours.raw", mode.name, mode.rate) +
        (turn == 0 ? "" : fmt::format(" --phase-error {}", turn)));
    const Waveform theirs = read_video(shell, "theirs.raw", 1_Hz * mode.rate);
    const Waveform ours = read_video(shell, "ours.raw", 1_Hz * mode.rate);
    REQUIRE(ours.volts.size() == theirs.volts.size());

    for (int half = 1; half < 4 * mode.lines; ++half) {
        const Seconds start = mode.line * half / 2;
        CAPTURE(half);
        for (const Seconds place : {1.2_us, 3.5_us, 20_us}) { // within each kind of pulse, or after it
            const auto is_sync = [&](const Waveform& wave) {
                return wave.level(start + place - 0.5_us, start + place + 0.5_us) < -0.15;
            };
            CHECK(is_sync(ours) == is_sync(theirs));
        }
        if (half % 2 == 0 && mode.subcarrier > 0_Hz) {
            const auto burst = [&](const Waveform& wave) {
                return wave.phasor(start + 6_us, start + 7.4_us, mode.subcarrier);
            };
            CHECK(std::abs(burst(ours) - burst(theirs)) < 0.003); // 2% of a burst
        }
    }

    const Seconds first_bar = mode.name == "405" ? 21.8_us : mode.name == "pal" ? 13.6_us : 12.6_us;
    const Seconds bar_width = mode.name == "405" ? 10_us : 6.55_us;
    for (const int line : {100, 101}) {
        for (int bar = 0; bar < 8; ++bar) {
            CAPTURE(line, bar);
            const Seconds from = mode.line * line + first_bar + bar_width * bar - 2_us;
            CHECK_THAT(ours.level(from, from + 4_us), WithinAbs(theirs.level(from, from + 4_us), 0.003));
            if (bar > 0 && bar < 7 && mode.subcarrier > 0_Hz) {
                const std::complex<double> our_bar = ours.phasor(from, from + 4_us, mode.subcarrier);
                const std::complex<double> their_bar = theirs.phasor(from, from + 4_us, mode.subcarrier);
                CHECK_THAT(std::abs(our_bar), WithinRel(std::abs(their_bar), 0.02));
                CHECK(abs(angle_between(our_bar, their_bar)) < 2_deg);
            }
        }
    }
    CHECK(compare(shell, fmt::format("ours.raw theirs.raw --rate {}", mode.rate))["synchronous"] == true);
}

TEST_CASE("a delay of hacktv's video is measured, clean or distorted") {
    const Mode mode = GENERATE(pal, ntsc, system_a);
    const Hertz rate = 1_Hz * mode.rate;
    const Shell shell;
    shell.ok(hacktv(fmt::format("-m {} -s {} -t int16", mode.name, mode.rate), mode.rate / 2) + " > all.raw");
    const std::vector<float> all = read_video(shell, "all.raw", rate).volts;
    const auto delayed = [&](SampleCount samples) {
        const auto start = all.begin() + to_samples(80_ms, rate) - samples;
        return std::vector<float>(start, start + to_samples(80_ms, rate));
    };
    write_floats(shell, "local.raw", delayed(0));

    const Seconds sequence = mode.line * mode.lines * (mode.name == "pal" ? 2 : 1);
    for (const SampleCount samples : {1, -190, 1027, 250'001, -639'999, 700'003}) {
        const Seconds delay = to_seconds(samples, rate);
        write_floats(shell, "clean.raw", delayed(samples));
        write_floats(shell, "rough.raw", distorted(delayed(samples), rate, samples > 0 ? 0.5 : 2, 7));
        const auto rows = json_lines(
            shell.ok(fmt::format("natlock video compare local.raw clean.raw rough.raw --json --rate {}", mode.rate)));
        REQUIRE(rows.size() == 2);
        for (const nlohmann::json& row : rows) {
            CAPTURE(mode.name, samples, row.dump());
            CHECK(row["lines"] == mode.lines);
            CHECK_THAT(row["timing_error_ns"].get<double>(),
                       WithinAbs(std::remainder(delay / 1_ns, sequence / 1_ns), 10));
            CHECK(row["jitter_ns"].get<double>() < 50);
            if (mode.subcarrier > 0_Hz) {
                CHECK(std::abs(std::remainder(row["phase_error_deg"].get<double>() - 360 * (delay * mode.subcarrier),
                                              360)) < 0.5);
            } else {
                CHECK(row["phase_error_deg"].is_null());
            }
        }
    }
}

TEST_CASE("each sample encoding is recognised, read and written") {
    const auto [theirs, ours, size] = GENERATE(table<std::string, std::string, int>(
        {{"uint8", "u8", 1}, {"int8", "s8", 1}, {"uint16", "u16", 2}, {"int16", "s16", 2}, {"float", "f32", 4}}));
    CAPTURE(ours);
    const Shell shell;
    const auto [skipped, turn] = alignment(pal);
    shell.ok(hacktv("-m pal -s 16000000 -t " + theirs, (1'300'000 + skipped) * size) +
             fmt::format(" | tail -c {} > theirs.raw", 1'300'000 * size));
    shell.ok(fmt::format("natlock video generate --rate 16MHz --seconds 80ms --pattern black --timing-error -2us "
                         "--phase-error {} -o ours.raw --encoding {}",
                         turn - 30, ours));
    // An edge that is a step between two samples is half a sample early.
    const double edge_ns = hacktv_shapes_edges() ? 0 : -31.25;
    CHECK(shell.read("ours.raw").size() == static_cast<std::size_t>(1'280'000 * size));
    for (const std::string& told : {std::string{}, " --raw " + ours}) {
        const nlohmann::json row = compare(shell, "ours.raw - --rate 16000000 < theirs.raw" + told);
        CHECK_THAT(row["timing_error_ns"].get<double>(), WithinAbs(2000 + edge_ns, 10));
        CHECK_THAT(row["phase_error_deg"].get<double>(), WithinAbs(30, 0.5));
        CHECK_THAT(row["sync_db"].get<double>(), WithinAbs(0, 0.3));
    }
}

TEST_CASE("8-bit output keeps its phase at four samples a cycle") {
    const Shell shell;
    shell.ok("natlock video generate --seconds 81ms -o local.raw");
    for (const int phase : {2, 7, 17, 38, 43}) {
        shell.ok(fmt::format("natlock video generate --seconds 81ms --encoding u8 --phase-error {} -o 8.raw", phase));
        CHECK_THAT(compare(shell, "local.raw 8.raw")["phase_error_deg"].get<double>(), WithinAbs(phase, 0.2));
    }
}

TEST_CASE("doubles are recognised, in volts or in counts") {
    const Shell shell;
    shell.ok("natlock video generate --seconds 81ms --encoding f64 -o local.raw");
    shell.ok("natlock video generate --seconds 81ms --timing-error 1us -o late.raw");
    std::vector<double> volts;
    std::vector<double> counts;
    for (const float sample : read_video(shell, "late.raw", 1_Hz).volts) {
        counts.push_back(std::round(sample * 32767));
        volts.push_back(counts.back() / 32767);
    }
    write_floats(shell, "volts.raw", volts);
    write_floats(shell, "counts.raw", counts);
    for (const std::string name : {"late.raw", "volts.raw", "counts.raw"}) {
        CHECK_THAT(compare(shell, "local.raw " + name)["timing_error_ns"].get<double>(), WithinAbs(1000, 10));
    }
}

TEST_CASE("hacktv is still colour at a rate where its subcarrier jumps between pictures") {
    const Shell shell;
    // A line is 916.36 samples, which hacktv rounds. The files start within its fourth picture.
    shell.ok(hacktv("-m pal -s 14318181 -t int16", 6'500'000) + " > all.raw");
    shell.ok("tail -c +3900015 all.raw > local.raw; tail -c +3900001 all.raw > late.raw");
    const Outcome outcome = shell.run("natlock video compare local.raw late.raw --rate 14318181 --json");
    // The subcarrier of 2025 runs on without a jump.
    CHECK((outcome.err.find("jump of burst phase") == std::string::npos) == hacktv_shapes_edges());
    const nlohmann::json row = json_lines(outcome.out).at(0);
    CHECK_THAT(row["timing_error_ns"].get<double>(), WithinAbs(7 / 14.318181e-3, 10));
    CHECK_THAT(row["phase_error_deg"].get<double>(), WithinAbs(360 * (7 * 4.43361875 / 14.318181 - 2), 0.5));
}

TEST_CASE("a third of a second is enough at both ends of the range, even if it ends raggedly") {
    const Shell shell;
    shell.ok(hacktv("-m pal -s 16000000 -t int16", 10'666'666) + " > local.raw");
    // 39 ms are 1 248 000 bytes.
    shell.ok("(tail -c 1248000 local.raw; head -c -1248000 local.raw) > late.raw");
    shell.ok("(tail -c +1248001 local.raw; head -c 1248000 local.raw) > early.raw");
    const Outcome outcome = shell.run("natlock video compare local.raw late.raw early.raw --rate 16MHz --json");
    const auto rows = json_lines(outcome.out);
    REQUIRE(rows.size() == 2);
    CHECK_THAT(rows[0]["timing_error_ns"].get<double>(), WithinAbs(39e6, 10));
    CHECK_THAT(rows[1]["timing_error_ns"].get<double>(), WithinAbs(-39e6, 10));
    CHECK(rows[1]["time_s"] == 0.26);
    CHECK_THAT(outcome.err, ContainsSubstring("early.raw has a cut"));
    CHECK_THAT(outcome.err, !ContainsSubstring("local.raw"));

    shell.ok("(head -c 7000000 early.raw; head -c 3666666 /dev/zero) > lost.raw");
    CHECK(compare(shell, "local.raw lost.raw --rate 16MHz")["command"] == "normal");
}

TEST_CASE("video that is too faint or byte-swapped is named as such") {
    const Shell shell;
    shell.ok("natlock video generate --seconds 81ms -o good.raw");
    shell.ok("sox -D -r 8000 -t s16 good.raw -t s16 faint.raw vol 0.02");
    const Outcome outcome = shell.run("natlock video compare --json good.raw faint.raw");
    CHECK(json_lines(outcome.out).at(0)["command"] == "normal");
    CHECK_THAT(outcome.err, ContainsSubstring("syncs of only 0.006 V"));
    check_refusal(shell, "natlock video compare faint.raw good.raw", 1, "syncs of only 0.006 V");

    for (const std::string& video :
         {std::string{"cat good.raw"}, hacktv("-m pal", 3'000'000), hacktv("-m 405", 3'000'000)}) {
        shell.ok(video + " | dd conv=swab iflag=fullblock of=swapped.raw");
        check_refusal(shell, "natlock video compare good.raw swapped.raw", 1, "swapped.raw is not little-endian");
    }
    shell.ok("sox -D -r 8000 -t s16 good.raw -t s8 - | sox -r 8000 -t s8 - -t s16 padded.raw");
    CHECK(compare(shell, "good.raw padded.raw")["phased"] == true);
}

TEST_CASE("16-bit levels are sync -9830, blanking 0 and white 22937") {
    const Shell shell;
    shell.ok("natlock video generate --standard mono --seconds 5ms -o a.raw");
    const std::vector<float> volts = read_video(shell, "a.raw", 1_Hz).volts;
    CHECK(std::lround(*std::min_element(volts.begin(), volts.end()) * 32767) == -9830);
    CHECK(std::lround(*std::max_element(volts.begin(), volts.end()) * 32767) == 22937);
}

TEST_CASE("four sources give four verdicts, four tones and a report") {
    const Shell shell;
    const std::string generate = "natlock video generate --seconds 0.2 ";
    shell.ok(generate + "-o local.raw");
    shell.ok(generate + "--timing-error -20us -o '<b>a.raw'");
    shell.ok(generate + "--phase-error 5 -o b.raw");
    shell.ok("head -c 8000000 /dev/zero > dead.raw");
    const auto rows =
        json_lines(shell.ok("natlock video compare local.raw '<b>a.raw' b.raw dead.raw <(" + generate +
                            "--standard mono --timing-error 40.0001ms -o -) --json --wav t.wav --html r.html"));
    const std::vector<Command> commands{Command::fast_retard, Command::colour_advance, Command::normal,
                                        Command::advance};
    REQUIRE(rows.size() == 4);
    for (std::size_t i = 0; i < rows.size(); ++i) {
        CHECK(rows[i]["command"] == std::string{name_of(commands[i])});
        CHECK(rows[i]["synchronous"] == (i != 0));
        CHECK(rows[i]["pulses"] == (i != 2));
        shell.ok(fmt::format("sox t.wav one.wav remix {}", i + 1));
        const Waveform tone{shell.read_audio("one.wav"), 48_kHz};
        CHECK(tone.volts.size() == 9600);
        CHECK_THAT(sine_level(std::abs(tone.phasor(10_ms, 190_ms, frequency_of(commands[i])))).value(),
                   WithinAbs(-18, 0.1));
    }
    CHECK(rows[2]["timing_error_ns"].is_null());

    const LoadedPage page = load_page(shell, "r.html");
    CHECK(page.errors.empty());
    CHECK(page.count("Sync edge") >= 3);
    CHECK(page.count("Colour burst") >= 2);
    CHECK(page.count("Vectorscope") >= 2);
    CHECK(page.count("<b>a.raw") == 0);
    CHECK(page.count("&lt;b&gt;a.raw") > 0);
    CHECK_THAT(shell.ok("natlock video compare local.raw b.raw"), ContainsSubstring("5.0° late"));
}

TEST_CASE("a source without syncs is a result, and so is one that comes up late") {
    const Shell shell;
    shell.ok("natlock video generate --seconds 0.12 --encoding f32 -o local.raw");
    shell.ok("natlock video generate --seconds 0.12 --timing-error 1us -o late.raw");
    std::vector<float> volts = read_video(shell, "late.raw", 1_Hz).volts;
    SECTION("silent at first") {
        std::fill_n(volts.begin(), 900'000, 0.0F);
        write_floats(shell, "remote.raw", volts);
        CHECK(compare(shell, "local.raw remote.raw")["command"] == "advance");
    }
    SECTION("faint noise at first, in 16 bits") {
        std::string bytes = shell.read("late.raw");
        std::mt19937 random{1};
        for (std::size_t i = 0; i < 1'800'000; i += 2) {
            const auto noise = static_cast<std::int16_t>(static_cast<int>(random() % 9) - 4);
            std::memcpy(&bytes[i], &noise, 2);
        }
        shell.write("remote.raw", bytes);
        CHECK(compare(shell, "local.raw remote.raw")["command"] == "advance");
    }
    SECTION("a picture with its syncs cut off") {
        std::replace_if(
            volts.begin(), volts.end(), [](float sample) { return sample < 0; }, 0.0F);
        write_floats(shell, "remote.raw", volts);
        const nlohmann::json row = compare(shell, "local.raw remote.raw");
        CHECK(row["command"] == "normal");
        CHECK(row["pulses"] == false);
    }
}

TEST_CASE("a wrong rate, a short file and a file that is not video are each named") {
    const Shell shell;
    const std::string call = "natlock video compare ";
    shell.ok("natlock video generate --seconds 0.2 -o good.raw");
    shell.ok(hacktv("-m pal -s 16000000 -t int16", 8'000'000) + " > 16.raw");
    for (const std::string rate : {"17734475", "13500000", "16111888", "16100000", "40000000"}) { // one suits 525 lines
        check_refusal(shell, fmt::format("{}16.raw 16.raw --rate {}", call, rate), 1,
                      "625-line video at about 16000000");
    }
    check_refusal(shell, call + "good.raw 16.raw --wav t.wav --html r.html", 1, "wrong --rate for 16.raw");
    CHECK(shell.ok("ls") == "16.raw\ngood.raw\n");
    CHECK_THAT(shell.run(call + "good.raw good.raw --rate 17.73MHz").err, ContainsSubstring("252 ppm slow"));

    shell.ok("head -c 2000001 good.raw > short.raw; : > empty.raw; seq 2000000 > text.raw");
    shell.ok("sox -R -n -r 8000 -b 16 noise.wav synth 300 whitenoise && sox noise.wav -t s16 noise.raw");
    shell.ok("sox -n -r 48000 -t s16 tone.raw synth 40 sine 1173 gain -3");
    check_refusal(shell, call + "good.raw short.raw", 1, "short.raw is too short");
    check_refusal(shell, call + "empty.raw good.raw", 1, "empty.raw is too short");
    for (const std::string name : {"text.raw", "noise.wav", "noise.raw", "tone.raw"}) {
        check_refusal(shell, fmt::format("{}good.raw {}", call, name), 1, name + " is not video");
        check_refusal(shell, fmt::format("{}{} good.raw", call, name), 1, name + " is not video");
    }
    check_refusal(shell, call + "/dev/zero /dev/zero", 1, "has no syncs");
    shell.ok("sox -D -r 8000 -t s16 good.raw -t s16 inverted.raw vol -1");
    check_refusal(shell, call + "good.raw inverted.raw", 1, "upside down");

    check_refusal(shell, call + "good.raw absent.raw", 1, "absent.raw");
    check_refusal(shell, call + "good.raw good.raw --rate 48000", 2, "--rate");
    check_refusal(shell, call + "good.raw $(printf 'good.raw %.0s' {1..65})", 2, "at most 64");
    check_refusal(shell, call + "good.raw good.raw --html good.raw", 2, "good.raw");
}

TEST_CASE("a board's resistors give its levels by Ohm's law") {
    const Shell shell;
    const std::vector<double> volts{6.00, 6.57, 7.14, 7.71, 8.29, 8.86, 9.43, 10.00, 10.57, 11.14, 11.14};
    const std::string levels =
        GENERATE("10,21.5,35,50,63,75,84,89,92,100", "'10% 21.5% 35% 50% 63% 75% 84% 89% 92% 100%'",
                 "'10; 21,5; 35; 50; 63; 75; 84; 89; 92; 100'");
    const nlohmann::json board = json_lines(shell.ok("natlock video board --json --levels " + levels)).at(0);
    CHECK(board["wanted_percent"][1] == 21.5);
    std::vector<double> milliamps{1};
    for (std::size_t i = 1; i < board["resistors_kohm"].size(); ++i) {
        milliamps.push_back(milliamps.back() + volts.at(i) / board["resistors_kohm"][i].get<double>());
    }
    CHECK_THAT(milliamps.back(), WithinAbs(10, 0.02));
    for (std::size_t i = 0; i < 9; ++i) {
        CHECK_THAT(board["levels_percent"][i].get<double>(), WithinAbs(10 * milliamps[i], 0.2));
    }
}

TEST_CASE("the standard linear board is that of the manual's Table 3") {
    const nlohmann::json board = json_lines(Shell{}.ok("natlock video board --linear --json")).at(0);
    CHECK(board["resistors_kohm"] == nlohmann::json{3.9, 6.57, 7.14, 7.71, 8.29, 8.86, 9.43, 10, 10.57, 11.14});
    CHECK(board["levels_percent"] == nlohmann::json{10, 20, 30, 40, 50, 60, 70, 80, 90, 100});
}

TEST_CASE("a staircase that cannot be made is refused") {
    const Shell shell;
    check_refusal(shell, "natlock video board", 2, "--law or --levels");
    check_refusal(shell, "natlock video board --law 3", 2, "0.3 to 2.5");
    check_refusal(shell, "natlock video board --levels 10,x", 2, "'x'");
    check_refusal(shell, "natlock video generate -o a --levels 60,60,60,60,60,60,60,60,60,100", 2, "no rise above 50%");
    check_refusal(shell, "natlock video generate -o a --pattern bars --law 1", 2, "--pattern staircase");
    CHECK(shell.ok("ls").empty());
}

TEST_CASE("a burst with no PAL swing is named, and timing is taken over two fields") {
    const std::string channel = GENERATE("r-y", "b-y");
    CAPTURE(channel);
    const Shell shell;
    shell.ok("natlock video generate --seconds 81ms -o pal.raw");
    shell.ok("natlock video generate --seconds 81ms --timing-error 20ns -o one.raw --chrominance " + channel);
    for (const bool is_source : {true, false}) {
        const nlohmann::json row = compare(shell, is_source ? "pal.raw one.raw" : "one.raw pal.raw");
        CHECK_THAT(row["timing_error_ns"].get<double>(), WithinAbs(is_source ? 20 : -20, 1));
        CHECK(row["fields"] == 2);
        CHECK(row["command"] == "normal");
        CHECK(row["phase_error_deg"].is_null() == (channel == "r-y"));
        CHECK(row["pal_swing"] == !is_source);
        CHECK_THAT(row["reason"].get<std::string>(),
                   ContainsSubstring(is_source ? "its burst has no PAL swing" : "the local burst has no PAL swing"));
    }
}

TEST_CASE("captures that are packed as FLAC are read, from files and pipes") {
    const std::string packing =
        GENERATE("sox -r 17734 -t s16 late.raw -t flac packed", "sox -r 17734 -t s16 late.raw -b 8 -t flac packed",
                 "sox -r 17734 -t s16 late.raw -t u16 - | sox -r 17734 -t s16 - -t flac packed",
                 "ffmpeg -f s16le -ar 40k -i late.raw -c:a flac -f ogg packed");
    CAPTURE(packing);
    const Shell shell;
    shell.ok("natlock video generate --seconds 81ms -o local.raw");
    shell.ok("natlock video generate --seconds 81ms --timing-error 1us --phase-error 20 -o late.raw; " + packing);
    for (const std::string source : {"packed", "<(cat packed)"}) {
        const nlohmann::json row = compare(shell, "local.raw " + source);
        CHECK_THAT(row["timing_error_ns"].get<double>(), WithinAbs(1000, 5));
        CHECK_THAT(row["phase_error_deg"].get<double>(), WithinAbs(20, 0.5));
        CHECK_THAT(row["sync_db"].get<double>(), WithinAbs(0, 0.1));
    }
}

TEST_CASE("a wrong sample format is named") {
    const Shell shell;
    const std::vector<std::string> encodings{"s16", "u16", "s8", "u8", "f32", "f64"};
    for (const std::string& held : encodings) {
        shell.ok(fmt::format("natlock video generate --seconds 81ms --encoding {0} -o {0}", held));
        for (const std::string& given : encodings) {
            if (given != held) {
                check_refusal(shell, fmt::format("natlock video compare {0} {0} --raw {1}", held, given), 1,
                              "seems to hold " + held);
            }
        }
    }
    for (const auto& [made, named] : {std::pair{"-t s24 other", "24-bit"},
                                      {"-t s32 other", "32-bit"},
                                      {"-t s32 other vol 0.9", "32-bit"},
                                      {"-t s16 other remix 1 0", "pairs"}}) {
        shell.ok(std::string{"sox -R -r 8000 -t s16 s16 "} + made);
        check_refusal(shell, "natlock video compare s16 other", 1, named);
    }
}
