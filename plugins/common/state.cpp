#include "common/state.hpp"

#include <algorithm>
#include <charconv>
#include <cstdint>

namespace natlock::plugins {
namespace {

constexpr std::string_view signature = "natlock-plugin-state 1 ";
constexpr std::size_t longest_body = 1 << 20; // bytes; real ones have a few thousand

/// 32-bit FNV-1a.
std::uint32_t checksum(std::string_view bytes) {
    std::uint32_t hash = 2'166'136'261U;
    for (const char byte : bytes) {
        hash = (hash ^ static_cast<std::uint8_t>(byte)) * 16'777'619U;
    }
    return hash;
}

/// Takes a number and the character after it from the front of the text.
std::optional<std::uint32_t> take_number(std::string_view& text, char ending) {
    std::uint32_t number = 0;
    const char* const end = text.data() + text.size();
    const auto [rest, error] = std::from_chars(text.data(), end, number);
    if (error != std::errc{} || rest == end || *rest != ending) {
        return std::nullopt;
    }
    text = {rest + 1, end};
    return number;
}

} // namespace

std::string sealed_state(std::string_view body) {
    return std::string{signature} + std::to_string(body.size()) + ' ' + std::to_string(checksum(body)) + '\n' +
           std::string{body};
}

std::string write_state(const SavedState& state) {
    std::string body;
    for (const auto& [name, text] : state) {
        body.append(name).append("=").append(std::to_string(text.size())).append(":").append(text).append("\n");
    }
    return sealed_state(body);
}

std::optional<SavedState> parse_state(std::string_view bytes) {
    if (!bytes.starts_with(signature)) {
        return std::nullopt;
    }
    bytes.remove_prefix(signature.size());
    const auto length = take_number(bytes, ' ');
    const auto sum = take_number(bytes, '\n');
    if (!length || !sum || *length > std::min(bytes.size(), longest_body) ||
        checksum(bytes.substr(0, *length)) != *sum) {
        return std::nullopt;
    }
    SavedState state;
    for (std::string_view body = bytes.substr(0, *length); !body.empty();) {
        const std::size_t name_length = body.find_first_of("=\n");
        if (name_length == std::string_view::npos || body[name_length] != '=') {
            return std::nullopt;
        }
        const std::string_view name = body.substr(0, name_length);
        body.remove_prefix(name_length + 1);
        const auto size = take_number(body, ':');
        if (!size || *size >= body.size() || body[*size] != '\n' ||
            !state.emplace(name, body.substr(0, *size)).second) {
            return std::nullopt;
        }
        body.remove_prefix(*size + 1);
    }
    return state;
}

} // namespace natlock::plugins
