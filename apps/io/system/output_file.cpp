#include "io/system/output_file.hpp"

#include "io/audio/file_type.hpp"
#include "io/errors.hpp"
#include "io/system/input_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <fcntl.h>
#include <filesystem>
#include <random>
#include <sys/stat.h>
#include <unistd.h>
#include <utility>

namespace natlock::app {
namespace {

namespace fs = std::filesystem;

constexpr mode_t ordinary_mode = 0666;

/// Where a path leads, even if the last link points at nothing yet.
fs::path resolved(const std::string& path) {
    std::error_code error;
    fs::path place = fs::absolute(path, error);
    for (int links = 0; links < 40 && fs::is_symlink(place, error); ++links) {
        place = place.parent_path() / fs::read_symlink(place, error);
    }
    const fs::path canonical = fs::weakly_canonical(place, error);
    return error ? place : canonical;
}

bool same_file(const std::string& output, const std::string& other) {
    struct stat written {};
    struct stat read {};
    if ((output == "-" ? fstat(STDOUT_FILENO, &written) : stat(output.c_str(), &written)) != 0) {
        return other != "-" && resolved(output) == resolved(other);
    }
    return (other == "-" ? fstat(STDIN_FILENO, &read) : stat(other.c_str(), &read)) == 0 && S_ISREG(written.st_mode) &&
           written.st_dev == read.st_dev && written.st_ino == read.st_ino;
}

std::string temporary_beside(const fs::path& target) {
    return target.parent_path() / fmt::format(".natlock-{:08x}.part", std::random_device{}());
}

std::string link_to(int descriptor) {
    return fmt::format("/proc/self/fd/{}", descriptor);
}

/// A file without a name vanishes by itself however the program ends. Not every system can make one.
int open_nameless([[maybe_unused]] const fs::path& folder) {
#ifdef O_TMPFILE
    if (access("/proc/self/fd", X_OK) == 0) {
        return open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, ordinary_mode);
    }
#endif
    return -1;
}

/// "line.wav" becomes "line.earlier-1.wav", or the next number that is free. An empty file is not worth keeping.
std::optional<std::string> move_aside(const fs::path& path) {
    std::error_code error;
    if (fs::file_size(path, error) == 0 || error) {
        return std::nullopt;
    }
    for (int number = 1;; ++number) {
        fs::path aside = path;
        aside.replace_extension(fmt::format(".earlier-{}{}", number, path.extension().string()));
        if (!fs::exists(fs::symlink_status(aside, error))) {
            if (rename(path.c_str(), aside.c_str()) != 0) {
                throw system_failure("move aside", path);
            }
            return aside;
        }
    }
}

/// A new name survives a power cut only once its folder is on the disk. Not every file system can say when.
void sync_folder(const fs::path& folder) {
    if (const int descriptor = open(folder.c_str(), O_RDONLY | O_CLOEXEC); descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
}

/// In any encoding that an editor might have saved. Samples have control codes, or else are mostly above ASCII (A-law,
/// µ-law and quiet 8-bit audio), or else never break a line or leave a space.
bool holds_text(std::string head) {
    if (head.starts_with("\xFF\xFE") || head.starts_with("\xFE\xFF")) {
        head.erase(0, 2);
        std::erase(head, '\0');
    }
    std::size_t beyond_ascii = 0;
    for (const char letter : head) {
        const auto code = static_cast<unsigned char>(letter);
        if (code < '\t' || (code > '\r' && code < ' ' && code != '\033')) {
            return false;
        }
        beyond_ascii += code > '~' ? 1U : 0U;
    }
    constexpr std::size_t too_short_for_a_recording = 256;
    return head.size() < too_short_for_a_recording ||
           (2 * beyond_ascii < head.size() && head.find_first_of(" \n\"") != std::string::npos);
}

void refuse_to_replace_recording(const std::string& path, OutputKind kind) {
    if (kind == OutputKind::audio || access(path.c_str(), R_OK) != 0) {
        return;
    }
    const std::string head = InputFile{path}.bytes_at(0, file_type_bytes);
    const FileType* type = file_type(head);
    const bool known = type != nullptr ? type->distinct : head.starts_with("ID3") && tag_length(head) > 0;
    if (kind == OutputKind::text ? !holds_text(head) : known) {
        throw UsageError{fmt::format("will not replace {} with {}: it {}. Name another file, or remove it first", path,
                                     kind == OutputKind::text ? "text" : "raw video",
                                     !known            ? "is not text, and may be a recording"
                                     : type != nullptr ? "is " + std::string{type->name}
                                                       : "is a recording")};
    }
}

} // namespace

OutputFile::OutputFile(const std::string& path, const std::vector<std::string>& others, OutputKind kind)
    : name_{path == "-" ? "standard output" : path} {
    for (const std::string& other : others) {
        if (!other.empty() && same_file(path, other)) {
            throw UsageError{
                fmt::format("will not write to {}: it is also an input or another output of this job", name_)};
        }
    }
    struct stat status {};
    const bool exists = path != "-" && stat(path.c_str(), &status) == 0;
    if (path == "-" || path == "/dev/stdout") {
        descriptor_ = dup(STDOUT_FILENO);
    } else if (exists && !S_ISREG(status.st_mode)) {
        descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    } else if (exists ? access(path.c_str(), W_OK) == 0 : errno == ENOENT) {
        if (exists) {
            refuse_to_replace_recording(path, kind);
        }
        target_ = resolved(path);
        descriptor_ = open_nameless(fs::path{target_}.parent_path());
        if (descriptor_ < 0) {
            temporary_ = temporary_beside(target_);
            descriptor_ = open(temporary_.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, ordinary_mode);
        }
        if (descriptor_ >= 0 && exists) {
            fchmod(descriptor_, status.st_mode & 0777U);
        }
    }
    if (descriptor_ < 0) {
        throw system_failure("write to", name_);
    }
}

OutputFile::~OutputFile() {
    if (sync_.valid()) {
        sync_.wait();
    }
    if (descriptor_ >= 0) {
        close(descriptor_);
    }
    if (!temporary_.empty()) {
        unlink(temporary_.c_str());
    }
}

void OutputFile::write(std::span<const char> bytes) {
    write_all(descriptor_, bytes, name_);
}

bool OutputFile::is_terminal() const {
    return isatty(descriptor_) == 1;
}

void OutputFile::seek(std::int64_t offset) {
    if (lseek(descriptor_, offset, SEEK_SET) < 0) {
        throw system_failure("seek in", name_);
    }
}

void OutputFile::commit(std::span<const char> last_bytes) {
    write(last_bytes);
    if (target_.empty()) {
        return;
    }
    if (sync_.valid()) {
        start_sync();
        return;
    }
    name_temporary();
    if (close(std::exchange(descriptor_, -1)) != 0 || rename(temporary_.c_str(), target_.c_str()) != 0) {
        throw system_failure("write to", name_);
    }
    temporary_.clear();
}

void OutputFile::name_temporary() {
    if (temporary_.empty()) {
        temporary_ = temporary_beside(target_);
        if (linkat(AT_FDCWD, link_to(descriptor_).c_str(), AT_FDCWD, temporary_.c_str(), AT_SYMLINK_FOLLOW) != 0) {
            throw system_failure("write to", name_);
        }
    }
}

std::optional<std::string> OutputFile::save() {
    if (target_.empty()) {
        return std::nullopt;
    }
    if (sync_.valid()) {
        if (sync_.wait_for(std::chrono::seconds{0}) == std::future_status::ready) {
            const int error = sync_.get();
            start_sync();
            if (error != 0 && error != EINVAL) { // which a file system gives if it cannot sync at all
                errno = error;
                throw system_failure("write to", name_);
            }
        }
        return std::nullopt;
    }
    name_temporary();
    std::optional<std::string> aside = move_aside(target_);
    if (rename(temporary_.c_str(), target_.c_str()) != 0) {
        throw system_failure("write to", name_);
    }
    temporary_.clear();
    sync_ = std::async(std::launch::async, [folder = fs::path{target_}.parent_path()] {
        sync_folder(folder);
        return 0;
    });
    return aside;
}

// A busy disk can take seconds, for which a sound card would not wait.
void OutputFile::start_sync() {
    sync_ = std::async(std::launch::async, [descriptor = descriptor_, before = std::move(sync_)]() mutable {
        const int earlier_error = before.valid() ? before.get() : 0;
        return fsync(descriptor) == 0 ? earlier_error : errno;
    });
}

void OutputFile::truncate(std::int64_t length) noexcept {
    // If this fails too, the header still says where the audio ends.
    [[maybe_unused]] const int result = can_seek() ? ftruncate(descriptor_, length) : 0;
}

void write_all(int descriptor, std::span<const char> bytes, const std::string& name) {
    while (!bytes.empty()) {
        const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
        if (count < 0 && errno != EINTR) {
            throw system_failure("write to", name);
        }
        bytes = bytes.subspan(count < 0 ? 0 : static_cast<std::size_t>(count));
    }
}

} // namespace natlock::app
