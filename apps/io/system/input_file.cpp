#include "io/system/input_file.hpp"

#include "io/errors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>
#include <utility>
#include <vector>

namespace natlock::app {
namespace {

constexpr std::size_t copy_block_bytes = 1U << 16U;

/// Fills a temporary file from a function that gives 0 at the end. Gives its descriptor and size.
template <class Read>
std::pair<Descriptor, std::int64_t> temporary_copy(const std::string& name, Read read) {
    const std::string what = "a temporary copy of " + name;
    const std::string place = what + " in " + temporary_folder();
    Descriptor copy = open_temporary(what);
    std::int64_t size = 0;
    std::vector<char> block(copy_block_bytes);
    while (const std::size_t count = read(size, std::span{block})) {
        if (!copy.write(std::span{block}.first(count))) {
            throw system_failure("write to", place);
        }
        size += static_cast<std::int64_t>(count);
    }
    return {std::move(copy), size};
}

} // namespace

Descriptor open_temporary(const std::string& what) {
    const std::string folder = temporary_folder();
    Descriptor file = Descriptor::create_temporary(folder);
    if (!file) {
        throw system_failure("make", what + " in " + folder);
    }
    return file;
}

InputFile::InputFile(const std::string& path)
    : name_{path == "-" ? "standard input" : path}, descriptor_{path == "-" ? Descriptor::standard_input()
                                                                            : Descriptor::to_read(path)} {
    const std::optional<FileStatus> status = descriptor_.status();
    if (!status) {
        throw system_failure("read", name_);
    }
    if (status->kind == FileKind::folder) {
        throw Failure{fmt::format("cannot read {}: it is a folder", name_)};
    }
    if (status->kind == FileKind::regular && descriptor_.is_at_start()) {
        size_ = status->size;
    }
}

InputFile::InputFile(const InputFile& whole, std::int64_t begin, std::int64_t end) : name_{whole.name_} {
    std::tie(descriptor_, size_) = temporary_copy(name_, [&](std::int64_t done, std::span<char> block) {
        return whole.read_at(begin + done,
                             block.first(std::min(block.size(), static_cast<std::size_t>(end - begin - done))));
    });
}

InputFile::InputFile(Descriptor descriptor, std::string name)
    : name_{std::move(name)}, descriptor_{std::move(descriptor)} {}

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
    const std::optional<std::size_t> count = descriptor_.read(bytes);
    if (!count) {
        throw system_failure("read", name_);
    }
    return *count;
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
        const std::optional<std::size_t> count =
            descriptor_.read_at(offset + static_cast<std::int64_t>(total), bytes.subspan(total));
        if (!count) {
            throw system_failure("read", name_);
        }
        if (*count == 0) {
            break;
        }
        total += *count;
    }
    return total;
}

bool InputFile::is_idle() const {
    return ahead_.empty() && descriptor_.is_idle_for(std::chrono::milliseconds{5});
}

void InputFile::spool() {
    std::tie(descriptor_, size_) =
        temporary_copy(name_, [this](std::int64_t, std::span<char> block) { return read(block); });
    was_pipe_ = true;
}

} // namespace natlock::app
