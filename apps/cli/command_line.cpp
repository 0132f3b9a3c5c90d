#include "cli/command_line.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace natlock::app {

Option& Option::required() {
    is_required = true;
    default_text.clear();
    return *this;
}

Option& Option::named(std::string name) {
    value_name = std::move(name);
    return *this;
}

CommandLine& CommandLine::subcommand(std::string command_name, std::string command_summary) {
    return subcommands.emplace_back(std::move(command_name), std::move(command_summary));
}

Option& CommandLine::flag(std::string names, bool& target, std::string help) {
    return add(std::move(names), std::move(help), "", [&target](const std::string&) { target = true; });
}

Option& CommandLine::list(std::string names, std::vector<std::string>& target, std::string help) {
    Option& added =
        add(std::move(names), std::move(help), "FILE", [&target](const std::string& text) { target.push_back(text); });
    added.repeats = true;
    return added;
}

Option& CommandLine::add(std::string names, std::string help, std::string_view value_name,
                         std::function<void(const std::string&)> store) {
    return options.emplace_back(
        Option{std::move(names), std::move(help), std::string{value_name}, {}, {}, std::move(store)});
}

UsageError CommandLine::out_of_range(const std::string& text, const std::string& low, const std::string& high) {
    return UsageError{fmt::format("{} is out of range: give {} to {}", text, low, high)};
}

std::size_t CommandLine::find_choice(const Option& option, const std::string& text) {
    const auto found = std::find(option.choices.begin(), option.choices.end(), lower_case(text));
    if (found == option.choices.end()) {
        throw UsageError{fmt::format("'{}' is not one of {}", text, fmt::join(option.choices, ", "))};
    }
    return static_cast<std::size_t>(found - option.choices.begin());
}

} // namespace natlock::app
