#include "io/text/text_encoding.hpp"

#include "io/errors.hpp"
#include "io/system/input_file.hpp"
#include "io/system/system.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>
#include <vector>

namespace natlock::app {
namespace {

using namespace std::string_view_literals;

bool is_utf8(std::string_view text) {
    while (const std::size_t length = utf8_length(text)) {
        text.remove_prefix(length);
    }
    return text.empty();
}

const char* encoding_of(std::string_view bytes) {
    constexpr std::array<std::pair<std::string_view, const char*>, 4> marks{{{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                                             {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                                             {"\xFF\xFE"sv, "UTF-16LE"},
                                                                             {"\xFE\xFF"sv, "UTF-16BE"}}};
    for (const auto& [mark, encoding] : marks) {
        if (bytes.starts_with(mark)) {
            return encoding;
        }
    }
    // Without a mark, UTF-16 shows itself by the zero half of each Latin letter.
    if (static_cast<std::size_t>(std::count(bytes.begin(), bytes.end(), '\0')) > bytes.size() / 8) {
        return bytes.find('\0') % 2 == 0 ? "UTF-16BE" : "UTF-16LE";
    }
    return is_utf8(bytes) ? nullptr : "WINDOWS-1252";
}

} // namespace

std::size_t utf8_length(std::string_view text) {
    if (text.empty()) {
        return 0;
    }
    const auto lead = static_cast<unsigned char>(text[0]);
    if (lead < 0x80) {
        return 1;
    }
    const std::size_t length = lead < 0xC2 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : lead < 0xF5 ? 4 : 0;
    if (length == 0 || text.size() < length) {
        return 0;
    }
    unsigned code = lead & (0x7FU >> length);
    for (const char byte : text.substr(1, length - 1)) {
        if ((static_cast<unsigned char>(byte) & 0xC0U) != 0x80) {
            return 0;
        }
        code = code << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
    }
    constexpr std::array<unsigned, 5> lowest{0, 0, 0x80, 0x800, 0x10000};
    return code < lowest[length] || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000) ? 0 : length;
}

std::string to_plain_utf8(std::string_view bytes) {
    std::optional<std::string> unicode;
    if (const char* encoding = encoding_of(bytes)) {
        unicode = convert_to_utf8(std::string{bytes}, encoding);
        if (!unicode) {
            throw Failure{"it is not a text file"};
        }
        bytes = *unicode;
    }
    constexpr std::array<std::pair<std::string_view, std::string_view>, 10> plainer{{{"\r\r\n", "\n"},
                                                                                     {"\r\n", "\n"},
                                                                                     {"\r", "\n"},
                                                                                     {"\uFEFF", ""},
                                                                                     {"\u200B", ""},
                                                                                     {"\x1A", ""},
                                                                                     {"\u00A0", " "},
                                                                                     {"\u202F", " "},
                                                                                     {"\u2009", " "},
                                                                                     {"\u3000", " "}}};
    std::string text;
    text.reserve(bytes.size());
    while (!bytes.empty()) {
        std::string_view from = bytes.substr(0, 1);
        std::string_view to = from;
        if (const auto byte = static_cast<unsigned char>(from[0]); byte < '\t') {
            throw Failure{"it is not a text file"};
        } else if (byte < ' ' || byte >= 0x80) {
            for (const auto& pair : plainer) {
                if (bytes.starts_with(pair.first)) {
                    std::tie(from, to) = pair;
                    break;
                }
            }
        }
        text += to;
        bytes.remove_prefix(from.size());
    }
    return text;
}

std::string read_text_file(const std::string& path, std::size_t limit_bytes) {
    InputFile file{path};
    std::string bytes;
    std::vector<char> block(1U << 16U);
    while (const std::size_t count = file.read(block)) {
        bytes.append(block.data(), count);
        if (bytes.size() > limit_bytes || std::cmp_greater(file.size().value_or(0), limit_bytes)) {
            throw Failure{fmt::format("cannot read {}: it is larger than the limit of {} KiB for such a file",
                                      file.name(), limit_bytes / 1024)};
        }
    }
    try {
        return to_plain_utf8(bytes);
    } catch (const Failure& failure) {
        throw Failure{fmt::format("cannot read {}: {}", file.name(), failure.what())};
    }
}

} // namespace natlock::app
