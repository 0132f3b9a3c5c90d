#include "cli/help.hpp"

#include "report/terminal.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>

namespace natlock::app {
namespace {

/// A term, with its description beside it or, if there is no room, below.
std::string entry(const std::string& term, const std::string& description) {
    constexpr std::size_t indent = 26;
    const std::string head = "  " + term;
    const std::string text = folded(description, indent);
    return head.size() + 1 < indent ? head + text.substr(head.size()) : head + '\n' + text;
}

} // namespace

std::string usage_of(const CommandLine& command, const std::string& path) {
    std::string usage = path + (command.subcommands.empty() ? " [OPTIONS]" : " COMMAND");
    for (const Option& option : command.options) {
        if (option.is_required) {
            usage += ' ' + (option.positional() ? synopsis_of(option) : option.name() + ' ' + option.value_name);
        } else if (option.positional()) {
            usage += " [" + synopsis_of(option) + ']';
        }
    }
    return usage;
}

std::string synopsis_of(const Option& option) {
    if (option.positional()) {
        return option.names + (option.repeats ? "..." : "");
    }
    const std::string synopsis = fmt::format("{}", fmt::join(option.all_names(), ", "));
    return option.value_name.empty() ? synopsis : synopsis + ' ' + option.value_name;
}

std::string description_of(const Option& option) {
    std::string description = option.help;
    if (!option.choices.empty()) {
        description += fmt::format(": {}", fmt::join(option.choices, ", "));
    }
    if (!option.default_text.empty()) {
        description += fmt::format(" (default {})", option.default_text);
    }
    return description;
}

std::string value_wanted(const Option& option) {
    if (!option.choices.empty()) {
        return fmt::format("one of {}", fmt::join(option.choices, ", "));
    }
    constexpr std::array<std::pair<std::string_view, std::string_view>, 11> kinds{{{"FILE", "a file's name"},
                                                                                   {"NAME", "a name"},
                                                                                   {"TIME", "a time"},
                                                                                   {"HZ", "a frequency"},
                                                                                   {"DEG", "an angle in degrees"},
                                                                                   {"DB", "a number of decibels"},
                                                                                   {"DBFS", "a level in dBFS"},
                                                                                   {"N", "a number"},
                                                                                   {"X", "a number"},
                                                                                   {"LIST", "a list"},
                                                                                   {"N|all", "a number, or all"}}};
    std::string wanted = "a value, " + option.value_name;
    for (const auto& [placeholder, words] : kinds) {
        wanted = placeholder == option.value_name ? words : wanted;
    }
    return wanted + ". " + description_of(option);
}

std::string help_text(const CommandLine& command, const std::string& path) {
    std::string text = fmt::format("{}\n\nUsage: {}\n\n", command.summary, usage_of(command, path));
    for (const CommandLine& subcommand : command.subcommands) {
        text += entry(subcommand.name, subcommand.summary);
    }
    text += command.subcommands.empty() ? "" : entry("help COMMAND", "Show a command's options") + '\n';
    for (const Option& option : command.options) {
        text += entry(synopsis_of(option), description_of(option));
    }
    text += entry("-h, --help", "Show this help");
    if (!command.notes.empty()) {
        text += '\n' + command.notes + (command.notes.ends_with('\n') ? "" : "\n");
    }
    return text;
}

} // namespace natlock::app
