// What decode and analyse share: joined files, the time of day and the speed.

#include "tests/support/catch.hpp"
#include "tests/support/json.hpp"
#include "tests/support/tone_signal.hpp"

#include <fmt/format.h>

namespace natlock::test {
namespace {

struct Takes : Shell {
    /// Normal, advance, normal, retard, normal: a second each, if it were played at its true speed.
    void write_five(const std::string& name, double rate, double speed = 1, double level_dbfs = -18) const {
        std::vector<std::pair<Command, double>> five;
        for (const Command tone :
             {Command::normal, Command::advance, Command::normal, Command::retard, Command::normal}) {
            five.emplace_back(tone, 1);
        }
        write_audio(name, synthesise(in_sequence(five, rate / speed), rate / speed, {level_dbfs}), rate);
    }

    /// Has ffmpeg copy an 8 kHz file as a Broadcast WAV. The date may be empty.
    void stamp(const std::string& from, const std::string& to, const std::string& date, double since_midnight) const {
        ok(fmt::format(
            "ffmpeg -y -v error -i {} -write_bext 1 -metadata origination_date={} -metadata time_reference={} {}", from,
            date, std::llround(since_midnight * 8000), to));
    }

    std::vector<nlohmann::json> rows(const std::string& arguments) const {
        return json_lines(ok("natlock decode --json " + arguments));
    }
    nlohmann::json report(const std::string& arguments) const {
        return json_lines(ok("natlock analyse --json " + arguments)).at(0);
    }
};

void check_five(const std::vector<nlohmann::json>& rows, double rate, double speed) {
    REQUIRE(rows.size() == 5);
    for (std::size_t row = 0; row < rows.size(); ++row) {
        CHECK(rows[row].at("command") == (row == 1 ? "advance" : row == 3 ? "retard" : "normal"));
        CHECK_THAT(rows[row].at("start_sample").get<double>(),
                   WithinAbs(static_cast<double>(row) * rate / speed, 2 + rate * 2e-5));
    }
    CHECK(rows.back().at("end_sample") == std::llround(5 * rate / speed));
}

} // namespace

TEST_CASE_METHOD(Takes, "Joined files give what the whole recording gives") {
    std::vector<float> samples = synthesise(random_commands(150, 8000, 1), 8000);
    std::fill_n(samples.begin() + 20'000, 8000, 0.F);
    add_noise(samples, 8000, 15, 1);
    write_audio("whole.wav", samples, 8000);
    ok("sox whole.wav a.wav trim 0 7777s && sox whole.wav b.flac trim 7777s 1s && sox whole.wav -b 24 c.wav trim 7778s "
       "=3"
       " && sox whole.wav d.wav trim 3 && natlock equalise whole.wav unused.wav --gain 6 --save-eq eq.json");
    const std::string options = GENERATE("", "--eq eq.json", "--speed 1.002", "--speed auto");
    CAPTURE(options);
    for (const std::string parts : {"a.wav b.flac c.wav d.wav", "a.wav <(cat b.flac) - d.wav < c.wav"}) {
        CHECK(rows(fmt::format("{} --join {}", options, parts)) == rows(options + " whole.wav"));
        const nlohmann::json joined = report(fmt::format("{} --join {}", options, parts));
        CHECK(joined.at("channels") == report(options + " whole.wav").at("channels"));
        CHECK(joined.at("channels").at(0).at("dropout_count") == 1);
        CHECK(joined.at("files").size() == 4);
    }
    CHECK(rows("--join a.wav b.flac c.wav d.wav --seconds 2").back().at("end_sample") == 16'000);
}

TEST_CASE_METHOD(Takes, "Files that cannot be one recording are refused before anything is printed") {
    write_five("a.wav", 8000);
    ok("sox a.wav -r 16000 rate.wav && sox a.wav -c 2 stereo.wav");
    const std::string command = GENERATE("natlock decode ", "natlock analyse ");
    for (const auto& [arguments, status, message] :
         {std::tuple{"--join a.wav a.wav rate.wav", 1, "16000 Hz, not 1 channel at 8000 Hz"},
          {"--join a.wav stereo.wav", 1, "2 channels"},
          {"--join a.wav missing.wav", 1, "missing.wav"},
          {"--join - -", 2, "only once"},
          {"a.wav a.wav --start-time 2026-03-14T12:00", 2, "--join"},
          {"a.wav --start-time 12:00", 2, "such as 2026-"},
          {"a.wav --speed 3%", 2, "0.5 to 2"},
          {"a.wav --speed 2.01", 2, "0.5 to 2"}}) {
        const Outcome outcome = run(command + arguments);
        CAPTURE(command, arguments);
        CHECK(outcome.status == status);
        CHECK(outcome.out.empty());
        CHECK_THAT(outcome.err, ContainsSubstring(message));
    }
}

TEST_CASE_METHOD(Takes, "Rows have the time of day, from a Broadcast WAV or --start-time") {
    write_five("five.wav", 8000);
    stamp("five.wav", "dated.wav", "2026-03-14", 86'398);
    const nlohmann::json retard = rows("dated.wav").at(3);
    CHECK(retard.at("time") == "2026-03-15T00:00:01.000");
    CHECK(retard.at("start_time") == "2026-03-14T23:59:58.000");
    CHECK(report("dated.wav").at("start_time") == "2026-03-14T23:59:58.000");
    CHECK(rows("dated.wav --start-time 2028-02-28T23:59:59+01:00").at(3).at("time") == "2028-02-29T00:00:02.000+01:00");
    CHECK_FALSE(rows("five.wav").at(3).contains("time"));
    CHECK_THAT(ok("natlock decode dated.wav"), ContainsSubstring("\n2026-03-15\n00:00:00.000 "));

    // The CSV only gains a last column, and is still a script.
    const std::string plain = ok("natlock decode five.wav --format csv");
    CHECK(ok("natlock decode dated.wav --format csv | tee dated.csv | cut -d, -f1-6") == plain);
    CHECK(ok("cut -d, -f7 dated.csv | sed -n '1p;5p'") == "time\n2026-03-15T00:00:01.000\n");
    check_five(rows("<(natlock encode dated.csv --rate 8000 -o -)"), 8000, 1);

    // On a tape that plays at half speed, the clock runs at half the pace of the position.
    write_five("slow.wav", 8000, 0.5);
    CHECK(rows("slow.wav --speed 0.5 --start-time 2026-03-14T12:00").at(3).at("time") == "2026-03-14T12:00:03.000");
}

TEST_CASE_METHOD(Takes, "A gap in the time stamps keeps later times true, and is not a dropout") {
    write_five("five.wav", 8000);
    stamp("five.wav", "a.wav", "2026-03-14", 86'390);
    stamp("five.wav", "b.wav", "2026-03-15", 55.5);
    const std::string options = GENERATE("", " --speed 1.0001");
    const std::vector<nlohmann::json> decoded = rows("--join a.wav b.wav" + options);
    REQUIRE(decoded.size() == 10);
    CHECK(decoded[4].at("end_sample") == 40'000);
    CHECK(decoded[5].at("start_s") == 65.5);
    CHECK_THAT(decoded[8].at("time").get<std::string>(), ContainsSubstring("2026-03-15T00:00:58.50"));

    const nlohmann::json analysed = report("--join a.wav b.wav" + options);
    CHECK(analysed.at("duration_s") == 70.5);
    CHECK(analysed.at("channels").at(0).at("dropout_count") == 0);
    CHECK_THAT(analysed.at("warnings").at(0).get<std::string>(), ContainsSubstring("gap of 1:00.500"));
}

TEST_CASE_METHOD(Takes, "Stamps and names show whether files meet, overlap or leave a gap") {
    write_five("five.wav", 8000);
    stamp("five.wav", "a.wav", "2026-03-14", 86'397);
    stamp("five.wav", "next.wav", "2026-03-15", 2);
    stamp("five.wav", "same-date.wav", "2026-03-14", 2);
    stamp("five.wav", "no-date.wav", "", 2);
    stamp("five.wav", "early.wav", "2026-03-15", 1.5);
    stamp("five.wav", "late.wav", "2026-03-15", 32);
    ok("for name in r9 r10 r12 r_20260314-235957 r_20260315-000003 r_20260315-000012; do cp five.wav $name.wav; done");
    for (const auto& [files, follows, length, message] :
         {std::tuple{"a.wav next.wav", true, 10, ""},
          {"a.wav same-date.wav", true, 10, ""},
          {"a.wav no-date.wav", true, 10, ""},
          {"a.wav early.wav", true, 10, "early.wav overlaps a.wav by 500 ms."},
          {"a.wav late.wav", false, 40, "gap of 30 s between a.wav and late.wav"},
          {"a.wav early.wav late.wav", true, 40, "gap of 25.5 s"},
          {"next.wav a.wav", false, 10, "check the order"},
          {"a.wav five.wav", false, 10, ""},
          {"r9.wav r10.wav", true, 10, ""},
          {"r10.wav r12.wav", false, 10, "numbers do not follow"},
          {"r10.wav r9.wav", false, 10, "numbers do not follow"},
          {"r_20260314-235957.wav r_20260315-000003.wav", true, 10, ""},
          {"r_20260314-235957.wav r_20260315-000012.wav", false, 20, "gap of 10 s"}}) {
        CAPTURE(files);
        const Outcome joined = run(std::string{"natlock decode --json --join "} + files);
        CHECK(json_lines(joined.out).back().at("end_sample") == length * 8000);
        CHECK_THAT(joined.err, ContainsSubstring(message));
        CHECK(joined.err.empty() == (*message == 0));
        CHECK((run(std::string{"natlock analyse "} + files).err.find("give --join") != std::string::npos) == follows);
    }
}

TEST_CASE_METHOD(Takes, "A speed is corrected at any rate, and positions stay those of the file") {
    const double rate = GENERATE(8000, 44100, 192'000);
    for (const double speed : {0.5, 0.96, 1.04, 2.0}) {
        CAPTURE(rate, speed);
        write_five("tape.wav", rate, speed);
        const std::string option = fmt::format("--speed {:.4f}", speed);
        check_five(rows("tape.wav " + option), rate, speed);
        CHECK_THAT(run("natlock decode tape.wav").err, ContainsSubstring(option));
        if (std::abs(speed - 1) < 0.05) {
            const Outcome piped = run("cat tape.wav | natlock decode - --speed auto --json");
            CHECK_THAT(piped.err, ContainsSubstring(option) && !ContainsSubstring("warning"));
            check_five(json_lines(piped.out), rate, speed);
            const nlohmann::json analysed = report("tape.wav --speed auto");
            CHECK(analysed.at("speed") == speed);
            CHECK_THAT(analysed.at("duration_s").get<double>(), WithinAbs(5 / speed, 1 / rate));
            CHECK(analysed.at("channels").at(0).at("off_frequency_count") == 0);
        }
    }
}

TEST_CASE_METHOD(Takes, "--speed auto searches a whole file and every channel, and says when it finds nothing") {
    write_five("tape.wav", 8000, 1.03);
    ok("sox tape.wav late.wav pad 100 remix 0 1");
    CHECK(report("late.wav --speed auto").at("speed") == 1.03);
    const Outcome piped = run("cat late.wav | natlock decode - --speed auto --json");
    CHECK_THAT(piped.err,
               ContainsSubstring("at the start of the stream") && ContainsSubstring("channel 2: from about 1:4"));
    CHECK(json_lines(piped.out).back().at("end_sample") == std::stoi(ok("soxi -s late.wav")));
}

TEST_CASE_METHOD(Takes, "A wrong rate or a weak line draws a warning with an option that reads it") {
    for (const auto& [rate, speed, level, message, option] :
         {std::tuple{44100, 44.1 / 48, -18, "sampled at 48 kHz, not 44.1 kHz", "--speed 0.91875"},
          {48000, 48 / 44.1, -18, "sampled at 44.1 kHz, not 48 kHz", "--speed 1.08844"},
          {96000, 48 / 44.1, -18, "sampled at 88.2 kHz, not 96 kHz", "--speed 1.08844"},
          {8000, 44.1 / 48, -18, "48 kHz may have been taken for 44.1 kHz", "--speed 0.91875"},
          {8000, 0.99, -18, "ZVEI", "--speed 0.9900"},
          {8000, 1, -60, "below the threshold", "--threshold -66"},
          {8000, 1.03, -60, "3.0% high", "--threshold -66"}}) {
        CAPTURE(rate, speed, level);
        write_five("take.wav", rate, speed, level);
        for (const std::string command : {"natlock decode take.wav", "natlock analyse take.wav"}) {
            CHECK_THAT(run(command).err, ContainsSubstring(message) && ContainsSubstring(option));
        }
        const Outcome cured = run(std::string{"natlock decode take.wav --json --speed auto "} + option);
        check_five(json_lines(cured.out), rate, speed);
        CHECK_THAT(cured.err, !ContainsSubstring("warning"));
    }
    write_five("take.wav", 44100, 44.1 / 48);
    CHECK_THAT(run("natlock decode take.wav --speed auto").err, ContainsSubstring("sampled at 48 kHz"));
}

TEST_CASE_METHOD(Takes, "analyse --eq hears what the equaliser gives") {
    write_five("weak.wav", 8000, 1, -58);
    ok("natlock equalise weak.wav unused.wav --gain 40 --save-eq eq.json");
    const nlohmann::json analysed = report("weak.wav --eq eq.json");
    CHECK(analysed.at("duration_s") == 5);
    CHECK_THAT(analysed.at("channels").at(0).at("level_dbfs").get<double>(), WithinAbs(-18, 0.3));
    CHECK(run("natlock analyse weak.wav --eq eq.json --html eq.json").status == 2);
}

TEST_CASE_METHOD(Takes, "Speech, music and noise draw no hint, and give no speed") {
    const std::string source =
        GENERATE("$(find /usr/share/asterisk/sounds/en_US_f_Allison -name '*.wav' | grep -v beep | sort) in.wav",
                 "/usr/share/asterisk/moh/*.wav in.wav", "-r 8000 -n -b 16 in.wav synth 600 pinknoise gain -10",
                 "-r 8000 -n -b 16 in.wav synth 600 whitenoise gain -6 sinc 850-1750",
                 "-r 8000 -n -b 16 in.wav synth 60 sawtooth 50 gain -40");
    CAPTURE(source);
    ok("sox -R " + source);
    CHECK(run("natlock decode in.wav").err.empty());
    CHECK_THAT(run("natlock decode in.wav --speed auto").err, ContainsSubstring("found no steady Natlock tones"));
}

} // namespace natlock::test
