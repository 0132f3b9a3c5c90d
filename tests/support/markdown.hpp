#pragma once

#include "tests/support/shell.hpp"

namespace natlock::test {

/// The fenced blocks of one language in a page, given by its path from the root.
inline std::vector<std::string> blocks_of(const std::string& page, const std::string& language) {
    std::vector<std::string> blocks;
    bool inside = false;
    for (const std::string& line : split(Shell{}.read(source_dir() / page))) {
        if (line.starts_with("```")) {
            inside = line == "```" + language;
            blocks.resize(blocks.size() + (inside ? 1 : 0));
        } else if (inside) {
            blocks.back() += line + '\n';
        }
    }
    return blocks;
}

} // namespace natlock::test
