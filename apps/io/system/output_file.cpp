#include "io/system/output_file.hpp"

#include "io/audio/file_type.hpp"
#include "io/errors.hpp"
#include "io/system/input_file.hpp"
#include "io/system/utf8_path.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>
#include <utility>

namespace natlock::app {
namespace {

namespace fs = std::filesystem;

bool same_file(const std::string& output, const std::string& other) {
    const std::optional<FileStatus> written =
        output == "-" ? Descriptor::standard_output().status() : status_of(output);
    if (!written) {
        return other != "-" && same_place(resolved(output), resolved(other));
    }
    const std::optional<FileStatus> read = other == "-" ? Descriptor::standard_input().status() : status_of(other);
    return read && written->kind == FileKind::regular && written->identity == read->identity;
}

std::string temporary_beside(const std::string& target) {
    return to_text(to_path(target).replace_filename(fmt::format(".natlock-{:08x}.part", std::random_device{}())));
}

/// "line.wav" becomes "line.earlier-1.wav", or the next number that is free. An empty file is not worth keeping.
std::optional<std::string> move_aside(const std::string& path) {
    if (const std::optional<FileStatus> status = status_of(path);
        !status || status->kind != FileKind::regular || status->size == 0) {
        return std::nullopt;
    }
    for (int number = 1;; ++number) {
        fs::path aside = to_path(path);
        aside.replace_extension(to_path(fmt::format(".earlier-{}{}", number, to_text(aside.extension()))));
        if (std::error_code error; !fs::exists(fs::symlink_status(aside, error))) {
            if (!rename_file(path, to_text(aside))) {
                throw system_failure("move aside", path);
            }
            return to_text(aside);
        }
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
    if (kind == OutputKind::audio || !may_read(path)) {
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
    if (path == "-" || path == "/dev/stdout") {
        descriptor_ = Descriptor::standard_output();
    } else if (const std::optional<FileStatus> existing = status_of(path);
               existing && existing->kind != FileKind::regular) {
        descriptor_ = Descriptor::to_write(path);
    } else if (existing ? may_replace(path) : was_absent()) {
        if (existing) {
            refuse_to_replace_recording(path, kind);
        }
        target_ = resolved(path);
        temporary_ = temporary_beside(target_);
        descriptor_ = Descriptor::create_vanishing(temporary_);
        vanishes_ = static_cast<bool>(descriptor_);
        if (!vanishes_) {
            descriptor_ = Descriptor::create(temporary_);
        }
        if (descriptor_ && existing) {
            descriptor_.take_permissions(*existing);
        }
    }
    if (!descriptor_) {
        throw system_failure("write to", name_);
    }
}

OutputFile::~OutputFile() {
    if (sync_.valid()) {
        sync_.wait();
    }
    descriptor_.close();
    if (!temporary_.empty() && !vanishes_) {
        remove_file(temporary_);
    }
}

void OutputFile::write(std::span<const char> bytes) {
    if (!descriptor_.write(bytes)) {
        throw system_failure("write to", name_);
    }
}

bool OutputFile::is_terminal() const {
    return descriptor_.is_terminal();
}

void OutputFile::seek(std::int64_t offset) {
    if (!descriptor_.seek(offset)) {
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
    keep_temporary();
    if (!descriptor_.close() || !rename_file(temporary_, target_)) {
        throw system_failure("write to", name_);
    }
    temporary_.clear();
}

void OutputFile::keep_temporary() {
    if (vanishes_ && !descriptor_.keep(temporary_)) {
        throw system_failure("write to", name_);
    }
    vanishes_ = false;
}

std::optional<std::string> OutputFile::save() {
    if (target_.empty()) {
        return std::nullopt;
    }
    if (sync_.valid()) {
        if (sync_.wait_for(std::chrono::seconds{0}) == std::future_status::ready) {
            const std::error_code error = sync_.get();
            start_sync();
            if (error) {
                throw system_failure("write to", name_, error);
            }
        }
        return std::nullopt;
    }
    keep_temporary();
    std::optional<std::string> aside = move_aside(target_);
    if (!rename_file(temporary_, target_)) {
        throw system_failure("write to", name_);
    }
    temporary_.clear();
    sync_ = std::async(std::launch::async, [folder = to_text(to_path(target_).parent_path())] {
        sync_folder(folder);
        return std::error_code{};
    });
    return aside;
}

// A busy disk can take seconds, for which a sound card would not wait.
void OutputFile::start_sync() {
    sync_ = std::async(std::launch::async, [this, before = std::move(sync_)]() mutable {
        const std::error_code earlier_error = before.valid() ? before.get() : std::error_code{};
        return descriptor_.sync() ? earlier_error : last_error();
    });
}

void OutputFile::truncate(std::int64_t length) noexcept {
    // If this fails too, the header still says where the audio ends.
    if (can_seek()) {
        descriptor_.truncate(length);
    }
}

} // namespace natlock::app
