#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>

namespace natlock::app {

/// A file or pipe open for reading; "-" is standard input. Every error is a Failure that names it.
class InputFile {
public:
    explicit InputFile(const std::string& path);
    InputFile(const InputFile&) = delete;
    InputFile& operator=(const InputFile&) = delete;
    ~InputFile();

    /// The path, or "standard input".
    [[nodiscard]] const std::string& name() const { return name_; }
    /// Nothing for a pipe.
    [[nodiscard]] std::optional<std::int64_t> size() const { return size_; }

    /// Reads what has arrived, waiting for at least one byte; gives 0 at the end.
    std::size_t read_some(std::span<char> bytes);
    /// Fills the span, unless the input ends first.
    std::size_t read(std::span<char> bytes);
    /// As read(), from any place in a file that has a size.
    std::size_t read_at(std::int64_t offset, std::span<char> bytes) const;
    /// Whether a pipe has had nothing to give for a few milliseconds, as happens with live audio.
    [[nodiscard]] bool is_idle() const;

    /// Turns a pipe into a nameless temporary file, for formats that need to seek. `head` is what has been read.
    void spool(std::span<const char> head);

private:
    std::string name_;
    int descriptor_;
    std::optional<std::int64_t> size_;
};

} // namespace natlock::app
