#pragma once

// Between the system's types and ours.

#include "io/system/descriptor.hpp"

#include <windows.h>

#include <string_view>

namespace natlock::app {

/// Others may read, write, rename and remove a file that we have open, as on other systems.
inline constexpr DWORD share_all = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

inline Descriptor owning(HANDLE handle) {
    return handle == nullptr ? Descriptor{} : Descriptor{Descriptor::Native{reinterpret_cast<std::intptr_t>(handle)}};
}

inline HANDLE handle_of(const Descriptor& descriptor) {
    return reinterpret_cast<HANDLE>(descriptor.native());
}

std::wstring to_wide(std::string_view text, UINT code_page = CP_UTF8);
std::string to_utf8(std::wstring_view text);

/// Calls one of the functions that fill a buffer, or else give the size that they need. Empty if it fails.
template <class Fill>
std::wstring text_from(Fill fill) {
    std::wstring text(MAX_PATH, L'\0');
    for (;;) {
        const DWORD length = fill(text.data(), static_cast<DWORD>(text.size()));
        const bool fits = length < text.size();
        text.resize(fits ? length : 2 * length);
        if (fits) {
            return text;
        }
    }
}

Descriptor open_file(const std::string& path, DWORD access, DWORD disposition = OPEN_EXISTING, DWORD flags = 0);
Descriptor duplicate(HANDLE handle);

} // namespace natlock::app
