#pragma once

#include "io/system/input_file.hpp"

#include <memory>
#include <string>
#include <vector>

namespace natlock::app {

/// The URL by which ffmpeg can open its standard input, and seek in it.
extern const std::string_view ffmpeg_standard_input;

/// Another program, found on the PATH and started with no shell. It is stopped when this is destroyed.
class ChildProcess {
public:
    /// `input`, which has a size, is its standard input. Null if the program is not installed.
    static std::unique_ptr<ChildProcess> start(std::vector<std::string> words, const InputFile& input);

    ChildProcess();
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;
    ~ChildProcess();

    /// Its standard output, under the name of its input.
    InputFile& output() { return *output_; }
    /// Waits for it to end, and tells whether it succeeded. Call it once the output has ended.
    bool finish();
    /// The start of what it has written to standard error.
    [[nodiscard]] std::string messages() const {
        constexpr std::size_t most_bytes = 1U << 20U;
        return messages_->bytes_at(0, most_bytes);
    }

private:
    struct Running;

    std::unique_ptr<Running> running_;
    std::optional<InputFile> output_;
    std::optional<InputFile> messages_;
};

} // namespace natlock::app
