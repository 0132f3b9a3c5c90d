#pragma once

// For this folder only. Paths are UTF-8. A call that fails gives nothing or false, and last_error() says why.

#include <array>
#include <cstdint>
#include <optional>
#include <string>

namespace natlock::app {

enum class FileKind : std::uint8_t { regular, folder, pipe_or_device };

struct FileStatus {
    FileKind kind = FileKind::pipe_or_device;
    std::int64_t size = 0;
    std::array<std::uint64_t, 3> identity{}; ///< of a regular file, the same by whatever name it is reached
    std::uint32_t permissions = 0;
};

/// Follows links.
std::optional<FileStatus> status_of(const std::string& path);
/// Whether the last failure was that there is no such file.
bool was_absent();
bool may_read(const std::string& path);
bool may_replace(const std::string& path);

/// Where a path leads, even if there is nothing there yet.
std::string resolved(const std::string& path);
/// Whether two resolved paths would name one file.
bool same_place(const std::string& one, const std::string& other);
std::string temporary_folder();

/// In one step, replacing any file that is there.
bool rename_file(const std::string& from, const std::string& to);
void remove_file(const std::string& path);
/// A new name survives a power cut only once its folder is on the disk. Not every file system can say when.
void sync_folder(const std::string& folder);

} // namespace natlock::app
