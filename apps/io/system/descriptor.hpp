#pragma once

// For this folder only. A call that fails gives nothing, false or a closed Descriptor, and last_error() says why.

#include "io/system/paths.hpp"

#include <chrono>
#include <span>
#include <utility>

namespace natlock::app {

/// An open file, pipe or device. Other programs that we start do not inherit it.
class Descriptor {
public:
    /// The system's own number or handle.
    enum class Native : std::intptr_t { none = -1 };

    Descriptor() = default;
    explicit Descriptor(Native native) : native_{native} {}
    Descriptor(Descriptor&& other) noexcept : native_{std::exchange(other.native_, Native::none)} {}
    Descriptor& operator=(Descriptor&& other) noexcept {
        std::swap(native_, other.native_);
        return *this;
    }
    ~Descriptor() { close(); }

    static Descriptor standard_input();
    static Descriptor standard_output();
    static Descriptor to_read(const std::string& path);
    /// For a pipe or a device.
    static Descriptor to_write(const std::string& path);
    /// A file that must be new.
    static Descriptor create(const std::string& path);
    /// As create(), but until keep() the file vanishes however the program ends. Not every system can make one.
    static Descriptor create_vanishing(const std::string& path);
    /// A file in that folder for this run only.
    static Descriptor create_temporary(const std::string& folder);

    explicit operator bool() const { return native_ != Native::none; }
    [[nodiscard]] Native native() const { return native_; }
    [[nodiscard]] std::optional<FileStatus> status() const;
    [[nodiscard]] bool is_terminal() const;
    [[nodiscard]] bool is_at_start() const;
    /// Whether a pipe has had nothing to give for this long.
    [[nodiscard]] bool is_idle_for(std::chrono::milliseconds time) const;

    /// Waits for at least one byte, and gives 0 at the end.
    std::optional<std::size_t> read(std::span<char> bytes);
    /// The same from any place, leaving that of read() as it was.
    [[nodiscard]] std::optional<std::size_t> read_at(std::int64_t offset, std::span<char> bytes) const;
    /// Writes every byte.
    bool write(std::span<const char> bytes);
    bool seek(std::int64_t offset);
    bool truncate(std::int64_t length);
    void take_permissions(const FileStatus& model);
    /// Give it the path that create_vanishing() had.
    bool keep(const std::string& path);
    /// Waits for the disk, while another thread may write. It is no failure that a file system cannot do so.
    [[nodiscard]] bool sync() const;
    bool close() noexcept;

private:
    Native native_ = Native::none;
};

} // namespace natlock::app
