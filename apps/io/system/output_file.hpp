#pragma once

#include "io/system/descriptor.hpp"

#include <cstdint>
#include <future>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <system_error>
#include <vector>

namespace natlock::app {

enum class OutputKind : std::uint8_t { text, audio, raw_video };

/// An output that appears whole or not at all: nothing is at the path until commit(), and a file that was there
/// stays as it was until then. "-" is standard output; pipes and devices are written directly.
/// Open outputs before a long job, so that a bad path fails at once.
class OutputFile {
public:
    /// `others` are the job's inputs and other outputs. Throws UsageError if the path is one of them, or holds what
    /// this kind of output must not replace: text replaces only text, and raw video no recording that has a header.
    OutputFile(const std::string& path, const std::vector<std::string>& others, OutputKind kind = OutputKind::text);
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    ~OutputFile();

    /// The path, or "standard output".
    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] bool is_terminal() const;
    [[nodiscard]] bool can_seek() const { return !target_.empty(); }

    /// Unbuffered.
    void write(std::span<const char> bytes);
    void seek(std::int64_t offset);
    /// Writes the last bytes, if there are any, and puts the file in place.
    void commit(std::span<const char> last_bytes = {});

    /// For a live recording, which cannot be made again: puts the file in place now, to be written on, and starts
    /// taking its bytes to the disk without waiting for them. Call it as often as they must be safe. A file that was
    /// there is renamed, not replaced, and the first call gives its new path.
    std::optional<std::string> save();
    /// Cuts off the end of a file that could not be finished.
    void truncate(std::int64_t length) noexcept;

private:
    void keep_temporary();
    void start_sync();

    std::string name_;
    std::string target_;    ///< empty when writing directly
    std::string temporary_; ///< its path until it is put in place
    bool vanishes_ = false; ///< whether the system would remove it
    Descriptor descriptor_;
    std::future<std::error_code> sync_; ///< valid once save() has put the file in place
};

/// For an option that may not have been given: null if the path is empty.
inline std::unique_ptr<OutputFile> open_if_named(const std::string& path, const std::vector<std::string>& others) {
    return path.empty() ? nullptr : std::make_unique<OutputFile>(path, others);
}

} // namespace natlock::app
