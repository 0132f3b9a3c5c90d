#include "io/system/input_file.hpp"

#include "io/errors.hpp"
#include "io/system/output_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <tuple>
#include <unistd.h>
#include <utility>
#include <vector>

namespace natlock::app {
namespace {

constexpr std::size_t copy_block_bytes = 1U << 16U;

std::string temporary_folder() {
    const char* folder = std::getenv("TMPDIR");
    return folder != nullptr && *folder != '\0' ? folder : "/tmp";
}

/// Fills a temporary file from a function that gives 0 at the end. Gives its descriptor and size.
template <class Read>
std::pair<int, std::int64_t> temporary_copy(const std::string& name, Read read) {
    const std::string what = "a temporary copy of " + name;
    const int copy = open_temporary(what);
    std::int64_t size = 0;
    try {
        const std::string place = what + " in " + temporary_folder();
        std::vector<char> block(copy_block_bytes);
        while (const std::size_t count = read(size, std::span{block})) {
            write_all(copy, std::span{block}.first(count), place);
            size += static_cast<std::int64_t>(count);
        }
    } catch (...) {
        close(copy);
        throw;
    }
    return {copy, size};
}

} // namespace

int open_temporary(const std::string& what) {
    std::string path = temporary_folder() + "/natlock-XXXXXX";
    const int descriptor = mkstemp(path.data());
    if (descriptor < 0) {
        throw system_failure("make", what + " in " + temporary_folder());
    }
    unlink(path.c_str());
    fcntl(descriptor, F_SETFD, FD_CLOEXEC);
    return descriptor;
}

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

InputFile::InputFile(const InputFile& whole, std::int64_t begin, std::int64_t end)
    : name_{whole.name_}, descriptor_{-1} {
    std::tie(descriptor_, size_) = temporary_copy(name_, [&](std::int64_t done, std::span<char> block) {
        return whole.read_at(begin + done,
                             block.first(std::min(block.size(), static_cast<std::size_t>(end - begin - done))));
    });
}

InputFile::InputFile(int descriptor, std::string name) : name_{std::move(name)}, descriptor_{descriptor} {}

InputFile::~InputFile() {
    close(descriptor_);
}

std::size_t InputFile::read_some(std::span<char> bytes) {
    if (ahead_.empty()) {
        return read_descriptor(bytes);
    }
    const std::size_t count = ahead_.copy(bytes.data(), bytes.size());
    skip(count);
    return count;
}

std::string_view InputFile::peek(std::size_t count) {
    for (std::size_t added = 1; added > 0 && ahead_.size() < count;) {
        const std::size_t had = ahead_.size();
        ahead_.resize(had + std::max<std::size_t>(had, 4096));
        added = read_descriptor(std::span{ahead_}.subspan(had));
        ahead_.resize(had + added);
    }
    return ahead_;
}

std::string InputFile::bytes_at(std::int64_t offset, std::size_t count) const {
    std::string bytes(
        size_ ? std::min(count, static_cast<std::size_t>(std::max<std::int64_t>(*size_ - offset, 0))) : count, '\0');
    bytes.resize(read_at(offset, bytes));
    return bytes;
}

std::size_t InputFile::read_descriptor(std::span<char> bytes) {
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
    return ahead_.empty() && poll(&request, 1, patience_ms) == 0;
}

void InputFile::spool() {
    const auto [copy, size] =
        temporary_copy(name_, [this](std::int64_t, std::span<char> block) { return read(block); });
    close(std::exchange(descriptor_, copy));
    size_ = size;
    was_pipe_ = true;
}

} // namespace natlock::app
