#pragma once

#include "io/system/descriptor.hpp"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace natlock::app {

/// A file or pipe open for reading; "-" is standard input. Every error is a Failure that names it.
class InputFile {
public:
    explicit InputFile(const std::string& path);
    /// A nameless temporary copy of a stretch of an input that has a size.
    InputFile(const InputFile& whole, std::int64_t begin, std::int64_t end);
    /// For this folder only: takes over an open descriptor, which is read as a pipe.
    InputFile(Descriptor descriptor, std::string name);
    InputFile(const InputFile&) = delete;
    InputFile& operator=(const InputFile&) = delete;

    /// The path, or "standard input".
    [[nodiscard]] const std::string& name() const { return name_; }
    /// Nothing for a pipe.
    [[nodiscard]] std::optional<std::int64_t> size() const { return size_; }
    /// Whether spool() has given it its size.
    [[nodiscard]] bool was_pipe() const { return was_pipe_; }

    /// Reads what has arrived, waiting for at least one byte; gives 0 at the end.
    std::size_t read_some(std::span<char> bytes);
    /// Fills the span, unless the input ends first.
    std::size_t read(std::span<char> bytes);
    /// As read(), from any place in a file that has a size.
    std::size_t read_at(std::int64_t offset, std::span<char> bytes) const;
    /// The same, as text of that length or less.
    [[nodiscard]] std::string bytes_at(std::int64_t offset, std::size_t count) const;

    /// What will be read next: at least so many bytes, unless the input ends first. They last until the next call.
    std::string_view peek(std::size_t count);
    /// Drops bytes that peek() has shown.
    void skip(std::size_t count) { ahead_.erase(0, count); }
    /// Puts bytes back, to be read next.
    void unread(std::string_view bytes) { ahead_.insert(0, bytes); }
    /// Whether a pipe has had nothing to give for a few milliseconds, as happens with live audio.
    [[nodiscard]] bool is_idle() const;

    /// Turns what is left of a pipe into a nameless temporary file, for formats that need to seek.
    void spool();

private:
    friend class ChildProcess;

    std::size_t read_descriptor(std::span<char> bytes);

    std::string name_;
    Descriptor descriptor_;
    std::optional<std::int64_t> size_;
    std::string ahead_;
    bool was_pipe_ = false;
};

/// For this folder only: a new file for this run only. `what` is for the error.
Descriptor open_temporary(const std::string& what);

} // namespace natlock::app
