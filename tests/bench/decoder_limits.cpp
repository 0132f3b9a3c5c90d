// Where the decoder begins to fail: larger samples than the tests take, live and with 200 ms of look-ahead.

#include "tests/decoder/impair.hpp"
#include "tests/decoder/listen.hpp"

#include <fmt/format.h>

namespace natlock::test {
namespace {

constexpr double rate = 8000;
double look_ahead = 0;

double milliseconds(std::int64_t samples) {
    return static_cast<double>(samples) / rate * 1000;
}

std::string spread(std::vector<double> times, double limit) {
    std::sort(times.begin(), times.end());
    return fmt::format("median {:.0f} ms, worst {:.0f} ms, {} of {} over {} ms", times[times.size() / 2], times.back(),
                       times.end() - std::upper_bound(times.begin(), times.end(), limit), times.size(), limit);
}

void errors(const std::string& line, std::size_t count, const Impairment& impair, const Sender& sender = {}) {
    const auto sent = random_commands(count, rate, 7);
    std::vector<float> samples = synthesise(sent, rate, sender);
    impair(samples, rate);
    const Score result = score(sent, listen(samples, rate, look_ahead).recorded(), rate);
    fmt::print("{}: {} errors in {}, placed within {:.2f} ms\n", line, result.errors, count,
               result.worst_position_samples / rate * 1000);
}

void starts(double snr_db) {
    std::vector<double> times;
    for (unsigned seed = 0; seed < 3000; ++seed) {
        const auto sent = random_commands(80, rate, seed, 0.04, 800 + seed * 7 % 5000);
        std::vector<float> samples = synthesise(sent, rate);
        add_noise(samples, rate, snr_db, seed);
        times.push_back(milliseconds(listen(samples, rate, look_ahead).changes.at(0).decided_sample - sent[0].start));
    }
    fmt::print("Tone appears at {} dB: {}\n", snr_db, spread(times, 1000));
}

/// What is announced after a steady tone gives way to something else.
std::vector<ToneChange> after_a_tone(Command before, Command after, double snr_db, unsigned seed,
                                     const Sender& sender) {
    const auto sent = in_sequence({{before, 1.2 + seed % 160 * 1e-3 / 3}, {after, 0.7}}, rate);
    std::vector<float> samples = synthesise(sent, rate, sender);
    add_noise(samples, rate, snr_db, seed);
    std::vector<ToneChange> changes = listen(samples, rate, look_ahead).changes;
    for (ToneChange& change : changes) {
        change.decided_sample -= sent[1].start;
    }
    std::erase_if(changes, [](const ToneChange& change) { return change.decided_sample < 0; });
    return changes;
}

void stops(double snr_db) {
    std::vector<double> times;
    int strays = 0;
    for (unsigned seed = 0; seed < 3000; ++seed) {
        const auto changes = after_a_tone(all_tones[seed % 8], Command::no_tone, snr_db, seed, {});
        times.push_back(changes.empty() ? 0 : milliseconds(changes.back().decided_sample));
        strays += changes.size() > 1 ? 1 : 0;
    }
    fmt::print("Tone stops at {} dB: {}; {} with a command on the way\n", snr_db, spread(times, 20), strays);
}

void line_up_tone(double snr_db) {
    const Sender sender{.hertz = [](Command tone) { return tone == Command::test ? 1000 : tone_hertz(tone); }};
    int taken = 0;
    double longest = 0;
    for (unsigned seed = 0; seed < 500; ++seed) {
        const auto changes = after_a_tone(Command::normal, Command::test, snr_db, seed, sender);
        if (changes.size() > 1) {
            ++taken;
            longest = std::max(longest, milliseconds(changes.back().decided_sample - changes[0].decided_sample));
        }
    }
    fmt::print("Normal to 1000 Hz at {} dB: {} of 500 give a command, for up to {:.0f} ms\n", snr_db, taken, longest);
}

/// Half an hour of Normal, and then 500 lone commands with a second of Normal between them.
void idle_line(double snr_db) {
    const auto corrections_in = [&](const std::vector<std::pair<Command, double>>& script) {
        std::vector<float> samples = synthesise(in_sequence(script, rate), rate);
        add_noise(samples, rate, snr_db, 1);
        return listen(samples, rate, look_ahead).corrections();
    };
    fmt::print("Idle at {} dB: {} false corrections", snr_db, corrections_in({{Command::normal, 1800}}));
    for (const double seconds : {0.04, 0.02}) {
        std::vector<std::pair<Command, double>> script{{Command::normal, 1}};
        for (int count = 0; count < 500; ++count) {
            script.insert(script.end(), {{Command::advance, seconds}, {Command::normal, 1}});
        }
        fmt::print("; {} of 500 lone commands of {} s read", corrections_in(script), seconds);
    }
    fmt::print("\n");
}

} // namespace
} // namespace natlock::test

int main() {
    using namespace natlock::test;
    for (const double seconds : look_aheads) {
        look_ahead = seconds;
        fmt::print("Looking {} s ahead\n", look_ahead);
        errors("GSM 06.10", 10'000, through_codec("-c:a libgsm", "gsm"));
        errors("Phase jumps at 20 dB", 10'000, noise(20), {.phase_jumps = true});
        starts(-6);
        for (const double snr_db : {20.0, 10.0, 6.0, 3.0, 0.0, -3.0, -6.0, -7.4, -9.0}) {
            errors(fmt::format("{} dB", snr_db), 100'000, noise(snr_db));
            if (snr_db >= -6 || look_ahead > 0) {
                stops(snr_db);
                line_up_tone(snr_db);
            }
        }
        idle_line(-6);
        idle_line(-9);
    }
}
