#include "io/system/descriptor.hpp"

#include "io/system/windows/win32.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <random>

namespace natlock::app {
namespace {

constexpr DWORD read_and_write = GENERIC_READ | GENERIC_WRITE;

DWORD at_one_go(std::size_t bytes) {
    return static_cast<DWORD>(std::min<std::size_t>(bytes, 1U << 24U));
}

std::optional<decltype(FileStatus::identity)> identity_of(const Descriptor& file) {
    if (FILE_ID_INFO id{}; GetFileInformationByHandleEx(handle_of(file), FileIdInfo, &id, sizeof id) != 0) {
        return std::bit_cast<decltype(FileStatus::identity)>(id);
    }
    // Some file systems have only the shorter numbers.
    if (BY_HANDLE_FILE_INFORMATION id{}; GetFileInformationByHandle(handle_of(file), &id) != 0) {
        return {{id.dwVolumeSerialNumber, id.nFileIndexHigh, id.nFileIndexLow}};
    }
    return std::nullopt;
}

std::optional<std::int64_t> move_pointer(const Descriptor& file, std::int64_t distance, DWORD from) {
    LARGE_INTEGER place{};
    place.QuadPart = distance;
    return SetFilePointerEx(handle_of(file), place, &place, from) != 0 ? std::optional{place.QuadPart} : std::nullopt;
}

/// Unlike FILE_FLAG_DELETE_ON_CLOSE, this can be taken back.
bool delete_on_closing(const Descriptor& file, bool wanted) {
    FILE_DISPOSITION_INFO disposition{wanted};
    return SetFileInformationByHandle(handle_of(file), FileDispositionInfo, &disposition, sizeof disposition) != 0;
}

/// Bytes would be read in the console's code page, which is seldom UTF-8.
bool write_to_console(const Descriptor& console, std::string_view text) {
    const std::wstring wide = to_wide(text);
    DWORD count = 0;
    for (std::wstring_view left = wide; !left.empty(); left.remove_prefix(count)) {
        if (WriteConsoleW(handle_of(console), left.data(), at_one_go(left.size()), &count, nullptr) == 0) {
            return false;
        }
    }
    return true;
}

} // namespace

Descriptor open_file(const std::string& path, DWORD access, DWORD disposition, DWORD flags) {
    return owning(CreateFileW(to_wide(path).c_str(), access, share_all, nullptr, disposition, flags, nullptr));
}

Descriptor duplicate(HANDLE handle) {
    HANDLE copy = nullptr;
    if (handle == INVALID_HANDLE_VALUE) { // which would pass for this process
        handle = nullptr;
    }
    DuplicateHandle(GetCurrentProcess(), handle, GetCurrentProcess(), &copy, 0, FALSE, DUPLICATE_SAME_ACCESS);
    return owning(copy);
}

Descriptor Descriptor::standard_input() {
    return duplicate(GetStdHandle(STD_INPUT_HANDLE));
}

Descriptor Descriptor::standard_output() {
    return duplicate(GetStdHandle(STD_OUTPUT_HANDLE));
}

Descriptor Descriptor::to_read(const std::string& path) {
    return open_file(path, GENERIC_READ, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS); // so that a folder opens too
}

Descriptor Descriptor::to_write(const std::string& path) {
    return open_file(path, GENERIC_WRITE);
}

Descriptor Descriptor::create(const std::string& path) {
    return open_file(path, read_and_write, CREATE_NEW);
}

Descriptor Descriptor::create_vanishing(const std::string& path) {
    Descriptor file = open_file(path, read_and_write | DELETE, CREATE_NEW);
    if (file && !delete_on_closing(file, true)) {
        file.close();
        remove_file(path);
    }
    return file;
}

bool Descriptor::keep(const std::string& path) {
    const std::optional<std::int64_t> place = move_pointer(*this, 0, FILE_CURRENT);
    if (!place || !delete_on_closing(*this, false)) {
        return false;
    }
    // Most programs cannot open a file while another has the right to delete it.
    Descriptor kept = open_file(path, read_and_write);
    if (kept && kept.seek(*place)) {
        *this = std::move(kept);
    }
    return true;
}

Descriptor Descriptor::create_temporary(const std::string& folder) {
    return open_file(fmt::format("{}\\natlock-{:08x}", folder, std::random_device{}()), read_and_write, CREATE_NEW,
                     FILE_ATTRIBUTE_TEMPORARY | FILE_FLAG_DELETE_ON_CLOSE);
}

std::optional<FileStatus> Descriptor::status() const {
    if (!*this) {
        return std::nullopt;
    }
    if (GetFileType(handle_of(*this)) != FILE_TYPE_DISK) {
        return FileStatus{};
    }
    FILE_STANDARD_INFO file{};
    const auto identity = identity_of(*this);
    if (!identity || GetFileInformationByHandleEx(handle_of(*this), FileStandardInfo, &file, sizeof file) == 0) {
        return std::nullopt;
    }
    return FileStatus{file.Directory != 0 ? FileKind::folder : FileKind::regular, file.EndOfFile.QuadPart, *identity};
}

bool Descriptor::is_terminal() const {
    DWORD mode = 0;
    return GetFileType(handle_of(*this)) == FILE_TYPE_CHAR && GetConsoleMode(handle_of(*this), &mode) != 0;
}

bool Descriptor::is_at_start() const {
    return move_pointer(*this, 0, FILE_CURRENT) == 0;
}

bool Descriptor::is_idle_for(std::chrono::milliseconds time) const {
    const auto end = std::chrono::steady_clock::now() + time;
    DWORD waiting = 0;
    while (PeekNamedPipe(handle_of(*this), nullptr, 0, nullptr, &waiting, nullptr) != 0 && waiting == 0) {
        if (std::chrono::steady_clock::now() >= end) {
            return true;
        }
        Sleep(1);
    }
    return false;
}

std::optional<std::size_t> Descriptor::read(std::span<char> bytes) {
    DWORD count = 0;
    do {
        if (ReadFile(handle_of(*this), bytes.data(), at_one_go(bytes.size()), &count, nullptr) == 0 &&
            GetLastError() != ERROR_MORE_DATA) {
            return GetLastError() == ERROR_BROKEN_PIPE ? std::optional<std::size_t>{0} : std::nullopt;
        }
        // An empty write to a pipe arrives as an empty read, which is not its end.
    } while (count == 0 && !bytes.empty() &&
             PeekNamedPipe(handle_of(*this), nullptr, 0, nullptr, nullptr, nullptr) != 0);
    return count;
}

std::optional<std::size_t> Descriptor::read_at(std::int64_t offset, std::span<char> bytes) const {
    const std::optional<std::int64_t> place = move_pointer(*this, 0, FILE_CURRENT);
    DWORD count = 0;
    const bool done = place && move_pointer(*this, offset, FILE_BEGIN) &&
                      ReadFile(handle_of(*this), bytes.data(), at_one_go(bytes.size()), &count, nullptr) != 0 &&
                      move_pointer(*this, *place, FILE_BEGIN);
    return done ? std::optional<std::size_t>{count} : std::nullopt;
}

bool Descriptor::write(std::span<const char> bytes) {
    if (is_terminal()) {
        return write_to_console(*this, {bytes.data(), bytes.size()});
    }
    for (DWORD count = 0; !bytes.empty(); bytes = bytes.subspan(count)) {
        if (WriteFile(handle_of(*this), bytes.data(), at_one_go(bytes.size()), &count, nullptr) == 0) {
            return false;
        }
    }
    return true;
}

bool Descriptor::seek(std::int64_t offset) {
    return move_pointer(*this, offset, FILE_BEGIN).has_value();
}

bool Descriptor::truncate(std::int64_t length) {
    FILE_END_OF_FILE_INFO end{};
    end.EndOfFile.QuadPart = length;
    return SetFileInformationByHandle(handle_of(*this), FileEndOfFileInfo, &end, sizeof end) != 0;
}

// A file has those of its folder.
void Descriptor::take_permissions(const FileStatus& /*model*/) {}

bool Descriptor::sync() const {
    // The calls on one handle take turns, so a write would wait for this one.
    const Descriptor second = owning(ReOpenFile(handle_of(*this), GENERIC_WRITE, share_all, 0));
    return FlushFileBuffers(handle_of(second ? second : *this)) != 0 || GetLastError() == ERROR_INVALID_FUNCTION;
}

bool Descriptor::close() noexcept {
    const bool closed = !*this || CloseHandle(handle_of(*this)) != 0;
    native_ = Native::none;
    return closed;
}

} // namespace natlock::app
