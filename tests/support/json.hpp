#pragma once

#include "tests/support/shell.hpp"

#include <nlohmann/json.hpp>

namespace natlock::test {

inline std::vector<nlohmann::json> json_lines(const std::string& text) {
    std::vector<nlohmann::json> lines;
    for (const std::string& line : split(text)) {
        lines.push_back(nlohmann::json::parse(line));
    }
    return lines;
}

} // namespace natlock::test
