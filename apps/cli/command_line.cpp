#include "cli/command_line.hpp"

#include "cli/spelling.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sstream>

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

std::vector<std::string> Option::all_names() const {
    std::vector<std::string> all;
    std::istringstream list{names};
    for (std::string one; std::getline(list, one, ',');) {
        all.push_back(one);
    }
    return all;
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
    if (const std::optional<std::size_t> found = find_name(option.choices, lower_case(text))) {
        return *found;
    }
    throw UsageError{fmt::format("'{}' is not one of {}", text, fmt::join(option.choices, ", "))};
}

} // namespace natlock::app
