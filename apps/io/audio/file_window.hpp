#pragma once

#include "io/system/input_file.hpp"

#include <algorithm>

namespace natlock::app {

/// Many small looks into an input that has a size, for few system calls.
class FileWindow {
public:
    explicit FileWindow(const InputFile& input) : input_{input} {}

    [[nodiscard]] std::int64_t size() const { return input_.size().value_or(0); }

    /// So many bytes, or fewer at the end. They last until the next call.
    std::string_view at(std::int64_t offset, std::size_t count) {
        const std::int64_t end = std::min(offset + static_cast<std::int64_t>(count), size());
        if (end <= offset) {
            return {};
        }
        if (offset < start_ || end > start_ + std::ssize(bytes_)) {
            constexpr std::size_t least_read = 1U << 18U;
            bytes_.resize(std::min(std::max(count, least_read), static_cast<std::size_t>(size() - offset)));
            bytes_.resize(input_.read_at(offset, bytes_));
            start_ = offset;
        }
        return std::string_view{bytes_}.substr(static_cast<std::size_t>(offset - start_), count);
    }

private:
    const InputFile& input_;
    std::int64_t start_ = 0;
    std::string bytes_;
};

} // namespace natlock::app
