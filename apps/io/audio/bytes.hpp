#pragma once

#include <cstdint>
#include <string_view>

namespace natlock::app {

/// An unsigned field of a header; 0 if it is not all there.
inline std::uint64_t number_at(std::string_view bytes, std::size_t offset, std::size_t width, bool big_endian = false) {
    std::uint64_t number = 0;
    for (std::size_t i = 0; i < width && offset + width <= bytes.size(); ++i) {
        number = number << 8U | static_cast<unsigned char>(bytes[offset + (big_endian ? i : width - 1 - i)]);
    }
    return number;
}

} // namespace natlock::app
