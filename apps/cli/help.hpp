#pragma once

#include "cli/command_line.hpp"

namespace natlock::app {

/// How a command is called, such as "natlock decode [OPTIONS] [FILE]". `path` is the words that name it.
std::string usage_of(const CommandLine& command, const std::string& path);
/// An option as it is typed, such as "-o, --output FILE".
std::string synopsis_of(const Option& option);
/// An option's help, with its choices and its default.
std::string description_of(const Option& option);
/// What must follow an option, and what that is for, such as "a time. Stop after this much audio".
std::string value_wanted(const Option& option);

/// What --help prints.
std::string help_text(const CommandLine& command, const std::string& path);

} // namespace natlock::app
