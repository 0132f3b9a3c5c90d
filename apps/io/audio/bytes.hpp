#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <string>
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

/// The bytes of a little-endian field.
inline std::string field(std::integral auto number, std::size_t width) {
    std::string bytes;
    for (auto rest = static_cast<std::uint64_t>(number); bytes.size() < width; rest >>= 8U) {
        bytes += static_cast<char>(rest & 0xFFU);
    }
    return bytes;
}

/// Four printable characters.
inline bool is_chunk_name(std::string_view name) {
    return name.size() == 4 && std::all_of(name.begin(), name.end(), [](char c) { return c >= ' ' && c <= '~'; });
}

} // namespace natlock::app
