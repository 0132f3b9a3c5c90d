#include "cli/help.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sstream>

namespace natlock::app {
namespace {

constexpr std::size_t page_width = 80;
constexpr std::size_t term_width = 25;

std::string entry(const std::string& term, const std::string& description) {
    std::string text;
    std::string line = "  " + term;
    std::istringstream words{description};
    bool first = true;
    for (std::string word; words >> word; first = false) {
        if (first ? line.size() >= term_width : line.size() + 1 + word.size() > page_width) {
            text += std::exchange(line, "") + '\n';
        }
        line = fmt::format("{:<{}} {}", line, term_width, word);
    }
    return text + line + '\n';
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
    std::string synopsis = option.names;
    if (const std::size_t comma = synopsis.find(','); comma != std::string::npos) {
        synopsis.insert(comma + 1, " ");
    }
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

std::string help_text(const CommandLine& command, const std::string& path) {
    std::string text = fmt::format("{}\n\nUsage: {}\n\n", command.summary, usage_of(command, path));
    for (const CommandLine& subcommand : command.subcommands) {
        text += entry(subcommand.name, subcommand.summary);
    }
    text += command.subcommands.empty() ? "" : "\n";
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
