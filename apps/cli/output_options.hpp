#pragma once

// How every command is told where its audio goes, and in what form to print its results.

#include "cli/command_line.hpp"

namespace natlock::app {

/// The positional argument OUT, and -o to stand in its place. Gives OUT, for required(), which either satisfies.
Option& add_output_options(CommandLine& command, std::string& path, const std::string& help);

/// Adds --json, as a short way to give `format` its choice "json".
void add_json_shorthand(CommandLine& command, Option& format, const std::string& json_help);

/// --format, one of whose choices is "json", and --json.
template <class Format>
void add_format_options(CommandLine& command, Format& format,
                        std::vector<std::pair<std::string, ValueOf<Format>>> choices,
                        const std::string& json_help = "The same as --format json") {
    add_json_shorthand(command, command.choice("--format", format, "What to print", std::move(choices)), json_help);
}

/// The same for a command that prints only text or JSON.
void add_format_options(CommandLine& command, bool& json, const std::string& json_help);

/// --check. `condition` ends the sentence "Exit with status 3 unless". The command throws CheckFailure.
Option& add_check_option(CommandLine& command, bool& check, const std::string& condition);

} // namespace natlock::app
