#pragma once

#include <string>
#include <string_view>

namespace natlock::plugins {

/// A command-line name as a panel shows it: `fast-retard` gives "Fast Retard".
inline std::string title_of(std::string_view name) {
    std::string title;
    for (const char letter : name) {
        const bool capital = (title.empty() || title.back() == ' ') && letter >= 'a' && letter <= 'z';
        title += letter == '-' ? ' ' : capital ? static_cast<char>(letter - 'a' + 'A') : letter;
    }
    return title;
}

} // namespace natlock::plugins
