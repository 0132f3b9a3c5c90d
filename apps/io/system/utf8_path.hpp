#pragma once

// We hold paths as UTF-8. On Windows, std::filesystem would take a plain string to be in some other code page.

#include <filesystem>
#include <string>

namespace natlock::app {

inline std::filesystem::path to_path(std::string_view text) {
    return std::u8string{text.begin(), text.end()};
}

inline std::string to_text(const std::filesystem::path& path) {
    const std::u8string text = path.u8string();
    return {text.begin(), text.end()};
}

} // namespace natlock::app
