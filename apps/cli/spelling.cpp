#include "cli/spelling.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <vector>

namespace natlock::app {
namespace {

std::string in_british(std::string word) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 4> spellings{
        {{"lyz", "lys"}, {"aliz", "alis"}, {"color", "colour"}, {"line-up", "lineup"}}};
    for (const auto& [american, british] : spellings) {
        if (const std::size_t at = word.find(american); at != std::string::npos) {
            word.replace(at, american.size(), british);
        }
    }
    return word;
}

/// The fewest letters to add, drop, change or swap with a neighbour (the optimal string alignment distance).
std::size_t edit_distance(std::string_view from, std::string_view to) {
    std::vector<std::vector<std::size_t>> cost(from.size() + 1, std::vector<std::size_t>(to.size() + 1));
    for (std::size_t i = 0; i <= from.size(); ++i) {
        for (std::size_t j = 0; j <= to.size(); ++j) {
            cost[i][j] = i == 0 || j == 0 ? i + j
                                          : std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                                                      cost[i - 1][j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
                cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost.back().back();
}

std::string_view without_dashes(std::string_view word) {
    return word.substr(std::min(word.find_first_not_of('-'), word.size()));
}

} // namespace

std::optional<std::size_t> find_name(std::span<const std::string> names, std::string_view word) {
    const std::string british = in_british(std::string{word});
    const auto found = std::find_if(names.begin(), names.end(),
                                    [&](const std::string& name) { return name == word || name == british; });
    return found == names.end() ? std::nullopt : std::optional{static_cast<std::size_t>(found - names.begin())};
}

std::string suggestion(std::span<const std::string> names, std::string_view word) {
    constexpr std::size_t letters_a_slip = 3; // a word is near with one slip in so many letters
    constexpr std::size_t longest_word = 64;
    constexpr std::size_t most_offered = 3;
    const std::string typed = in_british(lower_case(without_dashes(word).substr(0, longest_word)));
    std::size_t least = typed.size() / letters_a_slip;
    std::vector<std::string> nearest;
    for (const std::string& name : names) {
        const std::string_view last = without_dashes(std::string_view{name}.substr(name.rfind(' ') + 1));
        // Part of a name, or a name with more added, counts as one slip.
        const bool shares = std::min(typed.size(), last.size()) >= 2 &&
                            (last.find(typed) != std::string_view::npos || typed.starts_with(last));
        const std::size_t distance = std::min(edit_distance(typed, last), shares ? 1 : longest_word);
        if (distance < least) {
            least = distance;
            nearest.clear();
        }
        if (distance == least && nearest.size() < most_offered) {
            nearest.push_back(name);
        }
    }
    return nearest.empty() ? "" : fmt::format(". Did you mean {}?", fmt::join(nearest, " or "));
}

} // namespace natlock::app
