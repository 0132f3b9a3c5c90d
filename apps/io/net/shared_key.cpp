// The only file that uses libsodium.

#include "io/net/shared_key.hpp"

#include "io/errors.hpp"
#include "io/text/text_encoding.hpp"
#include "report/terminal.hpp"

#include <fmt/format.h>
#include <sodium.h>

#include <array>
#include <utility>

namespace natlock::app {
namespace {

constexpr std::size_t largest_key_file_bytes = 4096;
/// One captured datagram lets anyone try keys at leisure. As hex digits, this many are 64 bits.
constexpr std::size_t shortest_sound_key = 16;
constexpr std::string_view how_to_make_key = "openssl rand -hex 32 makes a good one";

static_assert(SharedKey::tag_bytes == crypto_auth_hmacsha256_BYTES);

void start_sodium() {
    if (sodium_init() < 0) {
        throw Failure{"cannot start libsodium"};
    }
}

const unsigned char* unsigned_bytes(std::string_view text) {
    return reinterpret_cast<const unsigned char*>(text.data());
}

} // namespace

SharedKey::SharedKey(std::string text) : text_{std::move(text)} {
    start_sodium();
}

std::string SharedKey::sign(std::string_view message) const {
    crypto_auth_hmacsha256_state state;
    crypto_auth_hmacsha256_init(&state, unsigned_bytes(text_), text_.size());
    crypto_auth_hmacsha256_update(&state, unsigned_bytes(message), message.size());
    std::array<unsigned char, tag_bytes> tag{};
    crypto_auth_hmacsha256_final(&state, tag.data());
    return std::string{message} + std::string{tag.begin(), tag.end()};
}

std::optional<std::string_view> SharedKey::verify(std::string_view bytes) const {
    if (bytes.size() < tag_bytes) {
        return std::nullopt;
    }
    const std::string_view message = bytes.substr(0, bytes.size() - tag_bytes);
    // In constant time, so that the time taken does not tell how much of a forged tag is right.
    const bool right = sodium_memcmp(sign(message).data(), bytes.data(), bytes.size()) == 0;
    return right ? std::optional{message} : std::nullopt;
}

std::optional<SharedKey> read_key_file(const std::string& path) {
    if (path.empty()) {
        return std::nullopt;
    }
    const std::string text = read_text_file(path, largest_key_file_bytes);
    constexpr std::string_view space = " \t\n";
    const std::size_t first = text.find_first_not_of(space);
    if (first == std::string::npos) {
        throw Failure{fmt::format("there is no key in {}: {}", path, how_to_make_key)};
    }
    std::string key = text.substr(first, text.find_last_not_of(space) + 1 - first);
    if (key.find('\n') != std::string::npos) {
        throw Failure{fmt::format("{} has more than one line: a key file holds the key and nothing else", path)};
    }
    if (key.size() < shortest_sound_key) {
        warn(fmt::format("the key in {} is short enough to be guessed: {}", path, how_to_make_key));
    }
    return SharedKey{std::move(key)};
}

std::uint64_t unpredictable_number() {
    start_sodium();
    std::uint64_t number = 0;
    randombytes_buf(&number, sizeof number);
    return number;
}

} // namespace natlock::app
