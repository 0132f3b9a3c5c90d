#include "io/text/text_encoding.hpp"

#include "io/errors.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <iconv.h>
#include <tuple>
#include <utility>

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

std::string converted(std::string_view bytes, const char* encoding) {
    std::string input{bytes};
    std::string output(bytes.size() * 3, '\0');
    char* from = input.data();
    char* to = output.data();
    std::size_t input_left = input.size();
    std::size_t output_left = output.size();
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(converter) == -1) {
        throw system_failure("convert text from", encoding);
    }
    const bool one_byte = std::string_view{encoding}.starts_with("WINDOWS");
    // A byte that Windows-1252 leaves undefined is a letter in some other code page, and can only be in a comment.
    while (iconv(converter, &from, &input_left, &to, &output_left) == static_cast<std::size_t>(-1) && one_byte) {
        *from = '?';
    }
    iconv_close(converter);
    if (input_left > 1) {
        throw Failure{"it is not a text file"};
    }
    output.resize(output.size() - output_left);
    return output;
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
    std::string unicode;
    if (const char* encoding = encoding_of(bytes)) {
        unicode = converted(bytes, encoding);
        bytes = unicode;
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

} // namespace natlock::app
