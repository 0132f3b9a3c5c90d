#include "tests/support/tone_signal.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace natlock::test {
namespace {

// The standard distributions differ between libraries; the generator does not.
double uniform(std::mt19937& random) {
    return (static_cast<double>(random()) + 0.5) / 4294967296.0;
}

} // namespace

double tone_hertz(Command command) {
    constexpr std::array dividers{4968, 4536, 4140, 3780, 3450, 3150, 2875, 2625};
    return command == Command::no_tone ? 0 : 4433618.75 / dividers.at(static_cast<std::size_t>(command));
}

std::vector<Sent> random_commands(std::size_t count, double rate, unsigned seed, double seconds_each,
                                  std::int64_t start) {
    std::mt19937 random{seed};
    const auto boundary = [&](std::size_t i) {
        return start + std::llround(static_cast<double>(i) * seconds_each * rate);
    };
    std::vector<Sent> commands;
    for (std::size_t tone = random() % 7; commands.size() < count; tone = (tone + 1 + random() % 6) % 7) {
        commands.push_back({static_cast<Command>(tone), boundary(commands.size()), boundary(commands.size() + 1)});
    }
    return commands;
}

std::vector<Sent> in_sequence(const std::vector<std::pair<Command, double>>& commands, double rate) {
    std::vector<Sent> sent;
    double time = 0;
    for (const auto& [command, seconds] : commands) {
        sent.push_back({command, std::llround(time * rate), std::llround((time + seconds) * rate)});
        time += seconds;
    }
    return sent;
}

std::vector<float> synthesise(const std::vector<Sent>& commands, double rate, const Sender& sender) {
    std::vector<float> samples(commands.back().end);
    std::mt19937 random{7};
    const double amplitude = std::pow(10, sender.level_dbfs / 20);
    double phase = 0;
    for (const Sent& sent : commands) {
        const double step = 2 * M_PI * sender.hertz(sent.command) / rate;
        phase = sender.phase_jumps ? 2 * M_PI * uniform(random) : std::fmod(phase, 2 * M_PI);
        for (std::int64_t n = sent.start; n < sent.end && sent.command != Command::no_tone; ++n, phase += step) {
            samples[n] = static_cast<float>(
                amplitude * std::sin(phase + (sender.phase_shift ? sender.phase_shift(n, sent.command) : 0)));
        }
    }
    return samples;
}

void add_noise(std::vector<float>& samples, double rate, double snr_db, unsigned seed, double level_dbfs) {
    std::mt19937 random{seed};
    const auto deviation =
        static_cast<float>(std::sqrt(std::pow(10, (level_dbfs - snr_db) / 10) / 2 * (rate / 2) / 3100));
    for (std::size_t n = 0; n + 1 < samples.size(); n += 2) { // Box and Muller
        const float radius = deviation * std::sqrt(-2 * std::log(static_cast<float>(uniform(random))));
        const auto angle = static_cast<float>(2 * M_PI * uniform(random));
        samples[n] += radius * std::cos(angle);
        samples[n + 1] += radius * std::sin(angle);
    }
}

Score score(const std::vector<Sent>& sent, const std::vector<Heard>& heard, double rate, std::int64_t delay) {
    Score result;
    std::vector<double> decisions;
    const auto count = [&](int errors, std::int64_t where) {
        result.first_error_sample = result.errors == 0 && errors > 0 ? where : result.first_error_sample;
        result.errors += errors;
    };
    std::size_t next = 0;
    for (std::size_t i = 0; i < sent.size(); ++i) {
        const std::int64_t start = sent[i].start + delay;
        bool found = false;
        int others = 0;
        for (; next < heard.size() && heard[next].start < (sent[i].start + sent[i].end) / 2 + delay; ++next) {
            if (!found && heard[next].command == sent[i].command) {
                found = true;
                result.worst_position_samples =
                    std::max(result.worst_position_samples, std::abs(static_cast<double>(heard[next].start - start)));
                // The time to recognise a line that has just appeared is a figure of its own.
                if (heard[next].decided >
                    heard[std::min<std::size_t>(heard[0].command == Command::no_tone, next)].decided) {
                    decisions.push_back(static_cast<double>(heard[next].decided - start) / rate * 1000);
                }
            } else if (next > 0 || heard[next].command != Command::no_tone) {
                ++others;
            }
        }
        // A wrong command is one error, not a missed one and a spurious one.
        count(found ? others : std::max(others, 1), start);
    }
    for (; next < heard.size(); ++next) {
        const bool silence_after = heard[next].command == Command::no_tone &&
                                   heard[next].start >= sent.back().end + delay - std::llround(0.02 * rate);
        count(silence_after ? 0 : 1, heard[next].start);
    }
    std::sort(decisions.begin(), decisions.end());
    result.decision_p99_ms = decisions.empty() ? 0 : decisions[(decisions.size() - 1) * 99 / 100];
    return result;
}

} // namespace natlock::test
