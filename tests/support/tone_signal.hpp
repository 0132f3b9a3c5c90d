#pragma once

// Tone lines made from the facts alone, with none of the product's code, to test the product against.

#include <natlock/coder/command.hpp>

#include <functional>
#include <vector>

namespace natlock::test {

/// 4 433 618.75 Hz over the tone's divider.
double tone_hertz(Command command);

struct Sent {
    Command command;
    std::int64_t start;
    std::int64_t end;
};

/// Random commands from the seven that are sent, with no two neighbours alike.
std::vector<Sent> random_commands(std::size_t count, double rate, unsigned seed, double seconds_each = 0.04,
                                  std::int64_t start = 0);
/// Commands and their lengths in seconds, one after another.
std::vector<Sent> in_sequence(const std::vector<std::pair<Command, double>>& commands, double rate);

struct Sender {
    double level_dbfs = -18;
    std::function<double(Command)> hertz = tone_hertz;
    bool phase_jumps = false; ///< a random new phase at each change
    /// Added to the phase at each sample, in radians.
    std::function<double(std::int64_t, Command)> phase_shift = nullptr;
};

/// Switched hard, with no fades. The sample at which a tone starts has the phase that the old tone had reached.
std::vector<float> synthesise(const std::vector<Sent>& commands, double rate, const Sender& sender = {});

/// Adds white Gaussian noise, so many dB below a tone at `level_dbfs` over 300 to 3400 Hz.
void add_noise(std::vector<float>& samples, double rate, double snr_db, unsigned seed, double level_dbfs = -18);

/// A command that was read, and when.
struct Heard {
    Command command;
    std::int64_t start;
    std::int64_t decided;
};

struct Score {
    int errors = 0; ///< commands missed, wrong or spurious
    double worst_position_samples = 0;
    double decision_p99_ms = 0;
    std::int64_t first_error_sample = -1;
};

/// Pairs each command sent with one heard that starts within half its length of it, after `delay` samples.
Score score(const std::vector<Sent>& sent, const std::vector<Heard>& heard, double rate, std::int64_t delay = 0);

} // namespace natlock::test
