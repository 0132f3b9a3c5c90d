#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace natlock::app {

/// The secret that both ends of a loop hold. A message's tag is its HMAC-SHA-256 (RFC 2104), keyed with the text.
class SharedKey {
public:
    static constexpr std::size_t tag_bytes = 32;

    explicit SharedKey(std::string text);

    /// The message, and then its tag.
    [[nodiscard]] std::string sign(std::string_view message) const;
    /// The message, if the bytes end in its tag.
    [[nodiscard]] std::optional<std::string_view> verify(std::string_view bytes) const;

private:
    std::string text_;
};

/// The file's one line of text, however it was saved, without the space around it. Nothing for an empty path.
/// Warns of a key that is short enough to be guessed.
std::optional<SharedKey> read_key_file(const std::string& path);

/// From the system's source of secure random numbers.
std::uint64_t unpredictable_number();

} // namespace natlock::app
