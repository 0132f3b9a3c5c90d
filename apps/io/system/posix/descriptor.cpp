#include "io/system/descriptor.hpp"

#include "io/system/posix/posix.hpp"

#include <cerrno>
#include <cstdlib>
#include <fcntl.h>
#include <filesystem>
#include <poll.h>
#include <unistd.h>

namespace natlock::app {
namespace {

constexpr mode_t ordinary_mode = 0666;

bool becomes_readable(const Descriptor& file, int milliseconds) {
    pollfd request{number_of(file), POLLIN, 0};
    return poll(&request, 1, milliseconds) != 0;
}

} // namespace

Descriptor Descriptor::standard_input() {
    return owning(fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0));
}

Descriptor Descriptor::standard_output() {
    return owning(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0));
}

Descriptor Descriptor::to_read(const std::string& path) {
    return owning(open(path.c_str(), O_RDONLY | O_CLOEXEC));
}

Descriptor Descriptor::to_write(const std::string& path) {
    return owning(open(path.c_str(), O_WRONLY | O_CLOEXEC));
}

Descriptor Descriptor::create(const std::string& path) {
    return owning(open(path.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, ordinary_mode));
}

Descriptor Descriptor::create_vanishing([[maybe_unused]] const std::string& path) {
#ifdef O_TMPFILE
    if (access("/proc/self/fd", X_OK) == 0) {
        const std::filesystem::path folder = std::filesystem::path{path}.parent_path();
        return owning(open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, ordinary_mode));
    }
#endif
    return {};
}

bool Descriptor::keep(const std::string& path) {
    const std::string link = "/proc/self/fd/" + std::to_string(number_of(*this));
    return linkat(AT_FDCWD, link.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

Descriptor Descriptor::create_temporary(const std::string& folder) {
    std::string path = folder + "/natlock-XXXXXX";
    Descriptor file = owning(mkstemp(path.data()));
    if (file) {
        unlink(path.c_str());
        fcntl(number_of(file), F_SETFD, FD_CLOEXEC);
    }
    return file;
}

std::optional<FileStatus> Descriptor::status() const {
    struct stat status {};
    return *this && fstat(number_of(*this), &status) == 0 ? std::optional{file_status(status)} : std::nullopt;
}

bool Descriptor::is_terminal() const {
    return isatty(number_of(*this)) == 1;
}

bool Descriptor::is_at_start() const {
    return lseek(number_of(*this), 0, SEEK_CUR) == 0;
}

bool Descriptor::is_idle_for(std::chrono::milliseconds time) const {
    return !becomes_readable(*this, static_cast<int>(time.count()));
}

std::optional<std::size_t> Descriptor::read(std::span<char> bytes) {
    for (;;) {
        if (const ssize_t count = ::read(number_of(*this), bytes.data(), bytes.size()); count >= 0) {
            return static_cast<std::size_t>(count);
        }
        if (errno == EAGAIN) {
            becomes_readable(*this, -1);
        } else if (errno != EINTR) {
            return std::nullopt;
        }
    }
}

std::optional<std::size_t> Descriptor::read_at(std::int64_t offset, std::span<char> bytes) const {
    do {
        if (const ssize_t count = pread(number_of(*this), bytes.data(), bytes.size(), offset); count >= 0) {
            return static_cast<std::size_t>(count);
        }
    } while (errno == EINTR);
    return std::nullopt;
}

bool Descriptor::write(std::span<const char> bytes) {
    while (!bytes.empty()) {
        const ssize_t count = ::write(number_of(*this), bytes.data(), bytes.size());
        if (count < 0 && errno != EINTR) {
            return false;
        }
        bytes = bytes.subspan(count < 0 ? 0 : static_cast<std::size_t>(count));
    }
    return true;
}

bool Descriptor::seek(std::int64_t offset) {
    return lseek(number_of(*this), offset, SEEK_SET) >= 0;
}

bool Descriptor::truncate(std::int64_t length) {
    return ftruncate(number_of(*this), length) == 0;
}

void Descriptor::take_permissions(const FileStatus& model) {
    fchmod(number_of(*this), static_cast<mode_t>(model.permissions));
}

bool Descriptor::sync() const {
    return fsync(number_of(*this)) == 0 || errno == EINVAL;
}

bool Descriptor::close() noexcept {
    return !*this || ::close(static_cast<int>(std::exchange(native_, Native::none))) == 0;
}

} // namespace natlock::app
