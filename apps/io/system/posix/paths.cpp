#include "io/system/paths.hpp"

#include "io/system/posix/posix.hpp"

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <unistd.h>

namespace natlock::app {

std::optional<FileStatus> status_of(const std::string& path) {
    struct stat status {};
    return stat(path.c_str(), &status) == 0 ? std::optional{file_status(status)} : std::nullopt;
}

bool was_absent() {
    return errno == ENOENT;
}

bool may_read(const std::string& path) {
    return access(path.c_str(), R_OK) == 0;
}

bool may_replace(const std::string& path) {
    return access(path.c_str(), W_OK) == 0;
}

std::string resolved(const std::string& path) {
    namespace fs = std::filesystem;
    std::error_code error;
    fs::path place = fs::absolute(path, error);
    for (int links = 0; links < 40 && fs::is_symlink(place, error); ++links) {
        place = place.parent_path() / fs::read_symlink(place, error);
    }
    const fs::path canonical = fs::weakly_canonical(place, error);
    return error ? place : canonical;
}

bool same_place(const std::string& one, const std::string& other) {
    return one == other;
}

std::string temporary_folder() {
    const char* folder = std::getenv("TMPDIR");
    return folder != nullptr && *folder != '\0' ? folder : "/tmp";
}

bool rename_file(const std::string& from, const std::string& to) {
    return std::rename(from.c_str(), to.c_str()) == 0;
}

void remove_file(const std::string& path) {
    unlink(path.c_str());
}

void sync_folder(const std::string& folder) {
    if (const Descriptor opened = Descriptor::to_read(folder)) {
        fsync(number_of(opened));
    }
}

} // namespace natlock::app
