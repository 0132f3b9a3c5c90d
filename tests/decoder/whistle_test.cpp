#include "tests/decoder/impair.hpp"
#include "tests/decoder/listen.hpp"
#include "tests/support/catch.hpp"

namespace natlock::test {

TEST_CASE("A whistle at any frequency causes no error") {
    struct Strength {
        double below_db;
        double look_ahead;
        bool only_far;
    };
    const Strength strength = GENERATE(Strength{10, 0, false}, Strength{0, 0, true}, Strength{6, 0.2, false});
    // Every 25 Hz, which takes in the multiples of 125 Hz; more closely among the tones; and on each tone.
    std::vector<double> frequencies;
    for (int hertz = 100; hertz < 3900; hertz += 25) {
        frequencies.push_back(hertz);
    }
    for (int step = 0; step < 130; ++step) {
        frequencies.push_back(850 + step * 6.9);
    }
    for (const Command tone : all_tones) {
        frequencies.insert(frequencies.end(), {tone_hertz(tone), tone_hertz(tone) + 3, tone_hertz(tone) / 2});
    }
    const auto steady = in_sequence(
        {{Command::normal, 0.8}, {Command::advance, 0.8}, {Command::retard, 0.8}, {Command::normal, 0.3}}, 8000);
    for (const double hertz : frequencies) {
        if (strength.only_far && hertz > 500 && hertz < 2200) {
            continue;
        }
        for (const auto& sent : {steady, random_commands(60, 8000, static_cast<unsigned>(hertz))}) {
            std::vector<float> samples = synthesise(sent, 8000);
            whistle(hertz, strength.below_db)(samples, 8000);
            CAPTURE(hertz, strength.below_db, sent.size());
            CHECK(score(sent, listen(samples, 8000, strength.look_ahead).recorded(), 8000).errors == 0);
        }
    }
}

} // namespace natlock::test
