#pragma once

// Reading what a live command prints as it runs.

#include "tests/support/background.hpp"
#include "tests/support/catch.hpp"

#include <sstream>

namespace natlock::test {

/// The words of the last whole row about a source, joined by single spaces, without the time and the number.
inline std::string last_row(const Background& end, int source = 1) {
    const std::string out = end.out();
    std::string last;
    for (const std::string& line : split(out.substr(0, out.rfind('\n')))) {
        std::istringstream words{line};
        int time = 0;
        if (int number = 0; words >> time >> number && number == source) {
            last.clear();
            for (std::string word; words >> word;) {
                last += word + ' ';
            }
        }
    }
    return last;
}

/// Fails the test unless a row with this word appears. The patience is for a busy machine: lock times are tested in
/// simulated time.
inline void await_word(const Background& end, const std::string& word, int source = 1) {
    const bool shown =
        eventually([&] { return (' ' + last_row(end, source)).find(' ' + word + ' ') != std::string::npos; }, 150_s);
    INFO("waiting for '" << word << "' from source " << source << " in\n" << end.out() << end.err());
    REQUIRE(shown);
}

/// Fails the test unless this text comes on standard error.
inline void await_error(const Background& program, const std::string& text) {
    const bool shown = eventually([&] { return program.err().find(text) != std::string::npos; }, 60_s);
    INFO("waiting for '" << text << "' in\n" << program.err());
    REQUIRE(shown);
}

} // namespace natlock::test
