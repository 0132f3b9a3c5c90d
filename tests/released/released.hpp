#pragma once

// These tests hold what release 1.0.0 promised to its users. They use nothing private, and allow additions.
// Do not edit them, or testdata/released: a failure here means that somebody's program or file has stopped working.

#include "tests/support/catch.hpp"
#include "tests/support/shell.hpp"

#include <sstream>
#include <string>
#include <vector>

namespace natlock::test::released {

inline std::string stored(const std::string& name) {
    return Shell{}.read((source_dir() / "testdata/released" / name).string());
}

/// A row of a list, and the indented rows below it.
struct Entry {
    std::string heading;
    std::vector<std::string> rows;
};

inline std::vector<Entry> entries_of(const std::string& name) {
    std::vector<Entry> entries;
    for (const std::string& line : split(stored(name))) {
        if (line.starts_with(' ')) {
            entries.at(entries.size() - 1).rows.push_back(line.substr(line.find_first_not_of(' ')));
        } else if (!line.empty() && !line.starts_with('#')) {
            entries.push_back({line, {}});
        }
    }
    REQUIRE_FALSE(entries.empty());
    return entries;
}

/// Removes the first word from the text, and gives it.
inline std::string take_word(std::string& text) {
    std::istringstream words{text};
    std::string word;
    words >> word >> std::ws;
    text.clear();
    std::getline(words, text);
    return word;
}

inline void copy_stored(const Shell& shell, const std::string& name) {
    shell.write(name, stored(name));
}

/// Installs a component of this build in the folder `prefix`.
inline void install(const Shell& shell, const std::string& component) {
    shell.ok("cmake --install '" + binary_dir().string() + "' --prefix prefix --component " + component);
}

} // namespace natlock::test::released
