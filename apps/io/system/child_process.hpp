#pragma once

#include "io/system/input_file.hpp"

#include <memory>
#include <string>
#include <vector>

namespace natlock::app {

/// Another program, found on the PATH and started with no shell. It is stopped when this is destroyed.
class ChildProcess {
public:
    /// The path by which the program can open its standard input, and seek in it.
    static constexpr const char* input_path = "/dev/fd/0";

    /// `input`, which has a size, is its standard input. Null if the program is not installed.
    static std::unique_ptr<ChildProcess> start(std::vector<std::string> words, const InputFile& input);

    ChildProcess() = default;
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;
    ~ChildProcess();

    /// Its standard output, under the name of its input.
    InputFile& output() { return *output_; }
    /// Waits for it to end, and tells whether it succeeded. Call it once the output has ended.
    bool finish();
    /// The start of what it has written to standard error.
    [[nodiscard]] std::string messages() const;

private:
    std::optional<int> id_;
    std::optional<InputFile> output_;
    std::optional<InputFile> messages_;
};

} // namespace natlock::app
