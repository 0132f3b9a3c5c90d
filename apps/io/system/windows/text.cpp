#include "io/system/system.hpp"
#include "io/system/windows/win32.hpp"

#include <algorithm>

namespace natlock::app {
namespace {

std::optional<std::string> narrowed(std::wstring_view text, DWORD flags) {
    std::string bytes(3 * text.size(), '\0');
    const int length = WideCharToMultiByte(CP_UTF8, flags, text.data(), static_cast<int>(text.size()), bytes.data(),
                                           static_cast<int>(bytes.size()), nullptr, nullptr);
    bytes.resize(static_cast<std::size_t>(length));
    return length > 0 || text.empty() ? std::optional{bytes} : std::nullopt;
}

} // namespace

std::wstring to_wide(std::string_view text, UINT code_page) {
    std::wstring wide(text.size(), L'\0');
    const auto size = static_cast<int>(text.size());
    wide.resize(static_cast<std::size_t>(MultiByteToWideChar(code_page, 0, text.data(), size, wide.data(), size)));
    return wide;
}

std::string to_utf8(std::wstring_view text) {
    return narrowed(text, 0).value_or("");
}

std::optional<std::string> convert_to_utf8(std::string bytes, const char* encoding) {
    const std::string_view name{encoding};
    if (name == "WINDOWS-1252") {
        // A byte that it leaves undefined comes out as a control code, and can only be in a comment.
        std::wstring wide = to_wide(bytes, 1252);
        std::ranges::replace_if(
            wide, [](wchar_t letter) { return letter >= 0x80 && letter < 0xA0; }, L'?');
        return to_utf8(wide);
    }
    const std::size_t width = name.starts_with("UTF-32") ? 4 : 2;
    std::wstring wide;
    for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
        char32_t code = 0;
        for (std::size_t place = 0; place < width; ++place) {
            code =
                code << 8U | static_cast<unsigned char>(bytes[at + (name.ends_with("BE") ? place : width - 1 - place)]);
        }
        if (code > 0x10FFFF) {
            return std::nullopt;
        }
        if (code > 0xFFFF) { // a surrogate pair
            wide += static_cast<wchar_t>(0xD800 + ((code - 0x10000) >> 10U));
            code = 0xDC00 + (code & 0x3FFU);
        }
        wide += static_cast<wchar_t>(code);
    }
    return bytes.size() % width > 1 ? std::nullopt : narrowed(wide, WC_ERR_INVALID_CHARS);
}

} // namespace natlock::app
