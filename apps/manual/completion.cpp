#include "manual/manual.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace natlock::app {
namespace {

/// The arms of a `case` on the words that name a command, for this command and all below it.
std::string completion_arms(const CommandLine& command, const std::string& path) {
    std::string options = "--help";
    std::string values;
    for (const Option& option : command.options) {
        if (option.positional()) {
            continue;
        }
        options += ' ' + option.name();
        if (!option.choices.empty()) {
            values += fmt::format("        [[ $previous == {} ]] && words='{}'\n", option.name(),
                                  fmt::join(option.choices, " "));
        }
    }
    std::string below;
    std::vector<std::string> names;
    for (const CommandLine& subcommand : command.subcommands) {
        names.push_back(subcommand.name);
        below += completion_arms(subcommand, path + ' ' + subcommand.name);
    }
    // The longer paths come first, as the first match is taken.
    return fmt::format("{}    '{} '*)\n        words='{}' options='{}'\n{}        ;;\n", below, path,
                       fmt::join(names, " "), options, values);
}

} // namespace

std::string bash_completion(const CommandLine& program) {
    return fmt::format(R"sh(# Completion for natlock. Where it has nothing to offer, bash offers file names.
_natlock() {{
    local word=$2 previous=$3 words options
    case "natlock ${{COMP_WORDS[*]:1:COMP_CWORD-1}} " in
{}    esac
    [[ $word == -* ]] && words=$options
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _natlock natlock
)sh",
                       completion_arms(program, program.name));
}

} // namespace natlock::app
