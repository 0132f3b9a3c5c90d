#include "io/system/paths.hpp"

#include "io/system/windows/win32.hpp"

namespace natlock::app {
namespace {

std::string full_path(const std::string& path) {
    return to_utf8(text_from([wide = to_wide(path)](wchar_t* text, DWORD size) {
        return GetFullPathNameW(wide.c_str(), size, text, nullptr);
    }));
}

Descriptor open_to_inspect(const std::string& path) {
    return open_file(path, FILE_READ_ATTRIBUTES, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
}

/// With links followed and short names spelt out. Empty if there is nothing there.
std::string final_path(const std::string& path) {
    const Descriptor file = open_to_inspect(path);
    const std::string found = to_utf8(text_from([&](wchar_t* text, DWORD size) {
        return file ? GetFinalPathNameByHandleW(handle_of(file), text, size, VOLUME_NAME_DOS) : 0;
    }));
    constexpr std::string_view local = R"(\\?\)";
    constexpr std::string_view remote = R"(\\?\UNC\)";
    return found.starts_with(remote)  ? R"(\\)" + found.substr(remote.size())
           : found.starts_with(local) ? found.substr(local.size())
                                      : found;
}

} // namespace

std::optional<FileStatus> status_of(const std::string& path) {
    // NUL, CON and named pipes. To open a pipe would use up its other end.
    return full_path(path).starts_with(R"(\\.\)") ? FileStatus{} : open_to_inspect(path).status();
}

bool was_absent() {
    return GetLastError() == ERROR_FILE_NOT_FOUND || GetLastError() == ERROR_PATH_NOT_FOUND;
}

bool may_read(const std::string& path) {
    return static_cast<bool>(Descriptor::to_read(path));
}

// A file that another program has open cannot be replaced, and it is better to learn that before a long job.
bool may_replace(const std::string& path) {
    return static_cast<bool>(open_file(path, GENERIC_WRITE | DELETE));
}

std::string resolved(const std::string& path) {
    const std::string full = full_path(path);
    if (full.starts_with(R"(\\.\)")) {
        return full;
    }
    if (std::string found = final_path(full); !found.empty()) {
        return found;
    }
    const std::size_t name = full.rfind('\\') + 1;
    const std::string folder = final_path(full.substr(0, name));
    return folder.empty() ? full : folder + (folder.ends_with('\\') ? "" : "\\") + full.substr(name);
}

bool same_place(const std::string& one, const std::string& other) {
    return CompareStringOrdinal(to_wide(one).c_str(), -1, to_wide(other).c_str(), -1, TRUE) == CSTR_EQUAL;
}

std::string temporary_folder() {
    const std::string folder = to_utf8(text_from([](wchar_t* text, DWORD size) { return GetTempPathW(size, text); }));
    return folder.substr(0, folder.find_last_not_of('\\') + 1);
}

bool rename_file(const std::string& from, const std::string& to) {
    // A virus scanner or the search index may hold a new file for a moment.
    constexpr int tries = 10;
    constexpr DWORD interval_ms = 50;
    for (int tried = 1;; ++tried) {
        if (MoveFileExW(to_wide(from).c_str(), to_wide(to).c_str(), MOVEFILE_REPLACE_EXISTING) != 0) {
            return true;
        }
        if (tried == tries || (GetLastError() != ERROR_ACCESS_DENIED && GetLastError() != ERROR_SHARING_VIOLATION)) {
            return false;
        }
        Sleep(interval_ms);
    }
}

void remove_file(const std::string& path) {
    DeleteFileW(to_wide(path).c_str());
}

// A file's name goes to the disk when the file does.
void sync_folder(const std::string& /*folder*/) {}

} // namespace natlock::app
