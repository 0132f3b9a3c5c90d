#pragma once

// Reading the rows that `mixing-point` and `source` print each second.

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

} // namespace natlock::test
