#include "io/system/input_file.hpp"

#include "io/errors.hpp"
#include "io/system/output_file.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstdlib>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>
#include <vector>

namespace natlock::app {

InputFile::InputFile(const std::string& path)
    : name_{path == "-" ? "standard input" : path}, descriptor_{path == "-"
                                                                    ? dup(STDIN_FILENO)
                                                                    : open(path.c_str(), O_RDONLY | O_CLOEXEC)} {
    struct stat status {};
    if (descriptor_ < 0 || fstat(descriptor_, &status) != 0) {
        throw system_failure("read", name_);
    }
    if (S_ISDIR(status.st_mode)) {
        close(descriptor_);
        throw Failure{fmt::format("cannot read {}: it is a folder", name_)};
    }
    if (S_ISREG(status.st_mode) && lseek(descriptor_, 0, SEEK_CUR) == 0) {
        size_ = status.st_size;
    }
}

InputFile::~InputFile() {
    close(descriptor_);
}

std::size_t InputFile::read_some(std::span<char> bytes) {
    for (;;) {
        if (const ssize_t count = ::read(descriptor_, bytes.data(), bytes.size()); count >= 0) {
            return static_cast<std::size_t>(count);
        }
        if (errno == EAGAIN) {
            pollfd request{descriptor_, POLLIN, 0};
            poll(&request, 1, -1);
        } else if (errno != EINTR) {
            throw system_failure("read", name_);
        }
    }
}

std::size_t InputFile::read(std::span<char> bytes) {
    std::size_t total = 0;
    for (std::size_t count = 1; count > 0 && total < bytes.size(); total += count) {
        count = read_some(bytes.subspan(total));
    }
    return total;
}

std::size_t InputFile::read_at(std::int64_t offset, std::span<char> bytes) const {
    std::size_t total = 0;
    while (total < bytes.size()) {
        const ssize_t count =
            pread(descriptor_, bytes.data() + total, bytes.size() - total, offset + static_cast<std::int64_t>(total));
        if (count == 0) {
            break;
        }
        if (count < 0 && errno != EINTR) {
            throw system_failure("read", name_);
        }
        total += count < 0 ? 0 : static_cast<std::size_t>(count);
    }
    return total;
}

bool InputFile::is_idle() const {
    constexpr int patience_ms = 5;
    pollfd request{descriptor_, POLLIN, 0};
    return poll(&request, 1, patience_ms) == 0;
}

void InputFile::spool(std::span<const char> head) {
    const char* folder = std::getenv("TMPDIR");
    std::string path = std::string{folder != nullptr && *folder != '\0' ? folder : "/tmp"} + "/natlock-XXXXXX";
    const std::string what = fmt::format("a temporary copy of {} in {}", name_, path.substr(0, path.rfind('/')));
    const int copy = mkstemp(path.data());
    if (copy < 0) {
        throw system_failure("make", what);
    }
    unlink(path.c_str());
    std::int64_t size = 0;
    try {
        std::vector<char> block(1U << 16U);
        for (std::span<const char> bytes = head; !bytes.empty(); bytes = {block.data(), read(block)}) {
            write_all(copy, bytes, what);
            size += static_cast<std::int64_t>(bytes.size());
        }
    } catch (...) {
        close(copy);
        throw;
    }
    close(descriptor_);
    descriptor_ = copy;
    size_ = size;
}

} // namespace natlock::app
