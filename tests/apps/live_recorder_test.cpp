#include "io/audio/live_recorder.hpp"
#include "io/errors.hpp"

#include "tests/support/background.hpp"
#include "tests/support/catch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <csignal>
#include <sys/resource.h>

namespace natlock::test {
namespace {

/// Gives a recorder a count that rises by one with each frame, so that a lost or repeated one shows.
class CountingCard {
public:
    static constexpr std::size_t block = 333;
    static constexpr int wrap = 30011;

    CountingCard(const Shell& shell, const std::string& name, std::optional<Seconds> split = {},
                 const app::AudioFormat& format = {8_kHz, 2, app::Encoding::s16})
        : recorder{{shell.path(name).string(), format, {}, {}, split}}, format_{format} {
        recorder.set_start(app::TimeOfDay::read("2026-03-14T23:59:58.25+01:00").value());
    }

    void give(Seconds time) {
        for (auto left = static_cast<std::size_t>(to_samples(time, format_.rate)); left > 0;) {
            std::vector<float> samples(std::min(left, block));
            for (float& sample : samples) {
                sample = value(given++);
            }
            for (int channel = 0; channel < format_.channels; ++channel) {
                recorder.write_channel(static_cast<std::size_t>(channel), samples);
                std::fill(samples.begin(), samples.end(), 0.0F);
            }
            left -= samples.size();
        }
    }

    static float value(std::size_t frame) { return static_cast<float>(1 + frame % wrap) / 32768; }

    static bool counts(const std::vector<float>& samples) {
        std::size_t frame = 0;
        return std::all_of(samples.begin(), samples.end(), [&](float sample) { return sample == value(frame++); });
    }

    app::LiveRecorder recorder;
    std::size_t given = 0;

private:
    app::AudioFormat format_;
};

/// While it lives, this process finds the disk full when a file reaches the size.
class FileSizeLimit {
public:
    explicit FileSizeLimit(rlim_t bytes) {
        std::signal(SIGXFSZ, SIG_IGN);
        getrlimit(RLIMIT_FSIZE, &before_);
        const rlimit limit{bytes, before_.rlim_max};
        setrlimit(RLIMIT_FSIZE, &limit);
    }
    FileSizeLimit(const FileSizeLimit&) = delete;
    FileSizeLimit& operator=(const FileSizeLimit&) = delete;
    ~FileSizeLimit() { setrlimit(RLIMIT_FSIZE, &before_); }

private:
    rlimit before_{};
};

/// The first channel, as ffmpeg reads it.
std::vector<float> through_ffmpeg(const Shell& shell, const std::string& name) {
    shell.ok(fmt::format("ffmpeg -v error -y -i {} -c:a pcm_f32le -f wav copy.wav", name));
    return shell.read_audio("copy.wav");
}

} // namespace

TEST_CASE("A recording that is never finished has all but its last second") {
    const Shell shell;
    const std::string type = GENERATE("wav", "flac", "aiff", "w64", "rf64", "caf", "au");
    INFO(type);
    CountingCard card{shell, "a." + type};
    card.give(3.2_s);
    const std::vector<float> kept = through_ffmpeg(shell, "a." + type);
    CHECK(kept.size() > card.given - 8000);
    CHECK(CountingCard::counts(kept));
    CHECK(shell.ok("natlock decode --channel 2 --format labels a." + type) ==
          fmt::format("0.000000\t{:.6f}\tno-tone\n", static_cast<double>(kept.size()) / 8000));
    if (type == "wav") { // a reader that believes the header
        CHECK(shell.ok("python3 -c 'import wave; print(wave.open(\"a.wav\").getnframes())'") ==
              fmt::format("{}\n", kept.size()));
    }

    card.recorder.finish();
    const std::vector<float> whole = through_ffmpeg(shell, "a." + type);
    CHECK(whole.size() == card.given);
    CHECK(CountingCard::counts(whole));
}

TEST_CASE("A recording with frames of an odd size is padded only at its end") {
    const Shell shell;
    CountingCard card{shell, "a.wav", {}, {Hertz{11025}, 1, app::Encoding::s24}};
    card.give(3_s);
    card.recorder.finish();
    const std::vector<float> whole = shell.read_audio("a.wav");
    CHECK(whole.size() == 33075);
    CHECK(CountingCard::counts(whole));
    CHECK(shell.read("a.wav").size() % 2 == 0);
}

TEST_CASE("An earlier recording is moved aside, and only once there is a new one") {
    const Shell shell;
    shell.write("a.wav", "first");
    CountingCard{shell, "a.wav"}.recorder.finish();
    CHECK(shell.ok("ls -A") == "a.wav\n");
    CHECK(shell.read("a.wav") == "first");

    CountingCard{shell, "a.wav"}.give(1_s);
    CountingCard{shell, "a.wav"}.give(2_s);
    CHECK(shell.read("a.earlier-1.wav") == "first");
    CHECK(shell.ok("soxi -s a.earlier-2.wav a.wav") == "8000\n16000\n");
}

TEST_CASE("Split recordings are dated, carry their start, and join with no sample lost") {
    const Shell shell;
    CountingCard card{shell, "a.wav", 1.5_s};
    card.give(4.5_s);
    card.recorder.finish();
    card.recorder.check();
    CHECK(shell.ok("ls -A") == "a-2026-03-14_23-59-58.wav\na-2026-03-14_23-59-59.wav\na-2026-03-15_00-00-01.wav\n");
    const std::string tags = shell.ok("ffprobe -v error -show_entries format_tags a-2026-03-15_00-00-01.wav");
    CHECK_THAT(tags, ContainsSubstring("date=2026-03-15") && ContainsSubstring("creation_time=00:00:01") &&
                         ContainsSubstring("time_reference=10000\n") &&
                         ContainsSubstring("2026-03-15T00:00:01.250+01:00"));
    shell.ok("sox a-*.wav joined.wav");
    CHECK(shell.read_audio("joined.wav").size() == card.given);
    CHECK(CountingCard::counts(shell.read_audio("joined.wav")));

    const Outcome joined = shell.run("natlock decode --join --channel 2 --format csv a-*.wav");
    CHECK_THAT(joined.out, ContainsSubstring("2,0.000000,4.500000,no-tone,,,2026-03-14T23:59:58.250"));
    CHECK(joined.err.empty());
}

TEST_CASE("The audio after a gap keeps its true time") {
    const Shell shell;
    const auto [split, gap, files] = GENERATE(table<std::optional<Seconds>, SampleCount, std::size_t>(
        {{std::nullopt, 20'001, 1}, {60_s, 20'001, 2}, {std::nullopt, 8000 * 3600, 2}}));
    CountingCard card{shell, "a.wav", split};
    card.give(1.1_s);
    card.recorder.skip(1);
    card.recorder.skip(gap - 1);
    card.give(0.9_s);
    card.recorder.finish();
    CHECK(test::split(shell.ok("ls -A")).size() == files);

    const std::string in_order = split ? "a-*.wav" : files == 1 ? "a.wav" : "a.wav a-*.wav";
    CHECK_THAT(shell.ok("natlock decode --join --channel 2 --format json " + in_order),
               ContainsSubstring(fmt::format("\"end_sample\":{},", 16000 + gap)));
    shell.ok("sox " + in_order + " joined.wav");
    std::vector<float> given = shell.read_audio("joined.wav");
    std::erase(given, 0.0F);
    CHECK(given.size() == card.given);
    CHECK(CountingCard::counts(given));
}

TEST_CASE("A full disk keeps what was written") {
    const Shell shell;
    const auto [name, limit, least] = GENERATE(table<std::string, rlim_t, std::size_t>(
        {{"a.wav", 100'001, 22'000}, {"a.aiff", 100'001, 22'000}, {"a.flac", 9001, 8000}}));
    INFO(name);
    CountingCard card{shell, name};
    {
        const FileSizeLimit full{limit};
        card.give(120_s);
        card.recorder.finish();
    }
    CHECK_THROWS_WITH(card.recorder.check(), ContainsSubstring("was not recorded: cannot write to"));
    const std::vector<float> kept = through_ffmpeg(shell, name);
    CHECK(kept.size() >= least);
    CHECK(CountingCard::counts(kept));
    CHECK(shell.read_audio(name) == kept);
}

TEST_CASE("A split recording goes on when the disk has room again") {
    const Shell shell;
    CountingCard card{shell, "a.wav", 1_s};
    card.give(1_s);
    card.recorder.skip(1);
    {
        const FileSizeLimit full{1000};
        card.give(1.5_s);
    }
    card.give(1.5_s);
    card.recorder.finish();
    CHECK(shell.ok("ls -A") == "a-2026-03-14_23-59-58.wav\na-2026-03-15_00-00-01.wav\n");
    CHECK(shell.ok("soxi -s a-*") == "8000\n8000\n");
    CHECK_THROWS_WITH(card.recorder.check(), ContainsSubstring("2.0 s of audio was not recorded"));
}

TEST_CASE("A named pipe is written as it is, and cannot be split") {
    const Shell shell;
    shell.ok("mkfifo pipe");
    Background reader{shell, "cat pipe >a.wav"};
    {
        CountingCard card{shell, "pipe"};
        card.give(1_s);
        card.recorder.skip(SampleCount{8000} * 100);
        card.give(1_s);
    }
    reader.wait();
    CHECK(shell.read_audio("a.wav").size() == 102 * 8000);

    const Background second_reader{shell, "cat pipe"};
    CHECK_THROWS_AS((CountingCard{shell, "pipe", 1_s}), app::UsageError);
}

// It writes 4.4 GB, so it runs only by name.
TEST_CASE("A recording passes 4 GiB", "[.]") {
    const Shell shell;
    app::LiveRecorder recorder{{shell.path("a.wav").string(), {48_kHz, 1, app::Encoding::f64}, {}, {}, {}}};
    recorder.set_start(app::TimeOfDay::read("2026-03-14T12:00").value());
    const std::vector<float> minute(std::size_t{48000} * 60);
    for (int minutes = 0; minutes < 190; ++minutes) {
        recorder.write_channel(0, minute);
    }
    CHECK(shell.ok("head -c 4 a.wav; soxi -s a.wav") == "RF64547200000\n");
    CHECK_THAT(shell.ok("ffprobe -v error -show_format a.wav"),
               ContainsSubstring("duration=11400.000000") && ContainsSubstring("time_reference=2073600000"));
}

} // namespace natlock::test
