#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace natlock::test {

std::filesystem::path source_dir();
std::filesystem::path binary_dir();

struct Outcome {
    int status = 0;
    std::string out;
    std::string err;
};

/// A temporary folder in which to run commands, with the freshly built natlock first on the path.
class Shell {
public:
    Shell();
    Shell(const Shell&) = delete;
    Shell& operator=(const Shell&) = delete;
    ~Shell();

    /// Runs a bash command with pipefail and no standard input.
    Outcome run(const std::string& command) const;
    /// Runs a command that must succeed (or throws with what it printed), and gives its standard output.
    std::string ok(const std::string& command) const;

    std::filesystem::path path(const std::string& name = "") const { return folder_ / name; }
    std::string read(const std::string& name) const;
    void write(const std::string& name, std::string_view bytes) const;

    /// The first channel of an audio file, as sox reads it.
    std::vector<float> read_audio(const std::string& name) const;
    /// Has sox write a mono file, without dither. The format is in sox's options.
    void write_audio(const std::string& name, const std::vector<float>& samples, double rate,
                     const std::string& format = "-e signed -b 16") const;

private:
    std::filesystem::path folder_;
};

std::vector<std::string> split(std::string_view text, char separator = '\n');

} // namespace natlock::test
