#include "io/audio/audio_reader.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/shell.hpp"

#include <fmt/format.h>

namespace natlock::test {

TEST_CASE("A Broadcast WAV gives its start, by the time reference or else the origination time") {
    using namespace std::chrono;
    const auto [time, reference, seconds_in, day_of_month] = GENERATE(table<std::string, double, double, int>({
        {"23:59:58", 86'398.125, 86'398.125, 14},
        {"10-20-30", 0, 37'230, 14},
        {"15:00:00", 3600, 3600, 14},     // a time code that is not the clock's
        {"00:00:03", 86'398, 86'398, 13}, // a recorder that keeps the seconds before its button was pressed
        {"00:10:00", 87'000, 600, 14},    // one that counts on past midnight
    }));
    CAPTURE(time, reference);
    const Shell shell;
    shell.ok(fmt::format("ffmpeg -f lavfi -i sine=r=8000 -t 1 -write_bext 1 -metadata origination_date=2026-03-14 "
                         "-metadata origination_time={} -metadata time_reference={:.0f} first.wav",
                         time, reference * 8000));
    const std::string bytes = shell.read("first.wav");
    const std::size_t bext = bytes.find("bext");
    const std::size_t after = bytes.find("LIST");
    shell.write("last.wav", bytes.substr(0, bext) + bytes.substr(after) + bytes.substr(bext, after - bext));
    shell.ok("mkfifo pipe; cat first.wav > pipe 2> /dev/null &");
    for (const std::string name : {"pipe", "first.wav", "last.wav"}) {
        const app::AudioReader reader{shell.path(name).string()};
        REQUIRE(reader.start());
        CHECK(reader.start()->samples_since_midnight == std::llround(seconds_in * 8000));
        CHECK(reader.start()->to_the_sample == (reference > 0));
        CHECK((reader.start()->date == 2026y / March / day_of_month));
    }
}

TEST_CASE("A blank bext chunk gives no start") {
    CHECK_FALSE(app::read_broadcast_start(std::string(602, '\0'), 48_kHz));
    CHECK_FALSE(app::read_broadcast_start(std::string(602, ' '), 48_kHz));
    CHECK_FALSE(app::read_broadcast_start("short", 48_kHz));
}

} // namespace natlock::test
