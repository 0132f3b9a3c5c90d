// Solo instruments, played by fluidsynth with a General MIDI sound font.

#include "tests/decoder/impair.hpp"
#include "tests/decoder/listen.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/shell.hpp"

#include <fmt/format.h>

#include <random>

namespace natlock::test {
namespace {

/// A standard MIDI file of 36 notes from 0.12 to 2 s long, most of them the nearest that there are to our tones.
std::string melody(unsigned program) {
    constexpr std::array<char, 17> notes{69, 74, 77, 79, 80, 81, 81, 83, 83, 84, 86, 86, 88, 89, 89, 91, 92};
    constexpr std::array lengths_ms{120, 120, 250, 250, 500, 500, 1000, 2000};
    std::string track{0, '\xC0', static_cast<char>(program)};
    const auto add = [&](int wait_ms, char status, char note) {
        track += {static_cast<char>(0x80 | wait_ms >> 7), static_cast<char>(wait_ms & 0x7F), status, note, 100};
    };
    std::mt19937 random{program};
    for (int count = 0; count < 36; ++count) {
        const char note = notes[random() % notes.size()];
        add(random() % 4 == 0 ? 100 : 0, '\x90', note);
        add(lengths_ms[random() % lengths_ms.size()], '\x80', note);
    }
    track += {0, '\xFF', '\x2F', 0};
    // One track, and 500 ticks to a beat of half a second.
    return std::string{"MThd\0\0\0\6\0\0\0\1\1\xF4MTrk\0\0", 20} + static_cast<char>(track.size() >> 8) +
           static_cast<char>(track.size()) + track;
}

/// The corrections that it draws, live and with look-ahead.
std::array<long, 2> corrections_from(unsigned program) {
    const Shell shell;
    shell.write("melody.mid", melody(program));
    shell.ok("fluidsynth -niq -g 1 -r 22050 -F played.wav /usr/share/sounds/sf2/TimGM6mb.sf2 melody.mid &&"
             " sox -D played.wav -r 8000 heard.wav remix - norm -12");
    const std::vector<float> samples = shell.read_audio("heard.wav");
    REQUIRE(samples.size() > 10 * 8000);
    REQUIRE(std::any_of(samples.begin(), samples.end(), [](float sample) { return sample > 0.1F; }));
    return {listen(samples, 8000).corrections(), listen(samples, 8000, 0.2).corrections()};
}

} // namespace

TEST_CASE("Solo instruments with overtones or vibrato are no correction") {
    // Piano, two organs, accordion, harmonica, guitar, violin, harp, choir, trumpet, horn, saxophone, oboe, piccolo,
    // flute.
    const unsigned program = GENERATE(0, 16, 19, 21, 22, 24, 40, 46, 52, 56, 60, 64, 68, 72, 73);
    CAPTURE(program);
    CHECK(corrections_from(program) == std::array<long, 2>{});
}

TEST_CASE("Solo instruments that are nearly sine waves seldom are", "[figures]") {
    // Celesta, glockenspiel, music box, vibraphone, marimba, clarinet, recorder, pan flute, whistle, ocarina, square
    // wave.
    const unsigned program = GENERATE(8, 9, 10, 11, 12, 71, 74, 75, 78, 79, 80);
    const auto [live, ahead] = corrections_from(program);
    INFO(fmt::format("figure: instrument {}: {} corrections live, and {} looking ahead", program + 1, live, ahead));
    // About 15 of the 36 notes are within the tolerance of a correction.
    CHECK(std::max(live, ahead) <= 4);
}

} // namespace natlock::test
