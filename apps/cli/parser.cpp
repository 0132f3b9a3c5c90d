// The only file that includes CLI11, which is slow to compile.

#include "cli/help.hpp"
#include "report/terminal.hpp"

#include <CLI/CLI.hpp>

#include <algorithm>

namespace natlock::app {
namespace {

void declare(CLI::App& parser, Option& option) {
    const auto store = [&option](const CLI::results_t& values) {
        for (const std::string& value : values) {
            try {
                option.store(value);
            } catch (const UsageError& error) {
                throw UsageError{option.name() + ": " + error.what()};
            }
        }
        option.given = true;
        return true;
    };
    CLI::Option* declared =
        parser.add_option(option.names, store)->required(option.is_required && option.alternative == nullptr);
    if (option.value_name.empty()) {
        declared->expected(0)->disable_flag_override()->take_last();
    } else if (!option.repeats) {
        declared->take_last();
    } else if (option.positional()) {
        declared->expected(1, -1)->allow_extra_args();
    } else {
        declared->take_all();
    }
}

} // namespace

void run_command_line(CommandLine& program, std::vector<std::string> words) {
    CommandLine* command = &program;
    std::string path = program.name;
    const auto wrong_call = [&path](const std::string& what) {
        return UsageError{what + " (see " + path + " --help)"};
    };

    while (!command->subcommands.empty() && !words.empty() && !words.front().starts_with('-')) {
        const auto chosen = std::find_if(command->subcommands.begin(), command->subcommands.end(),
                                         [&](const CommandLine& candidate) { return candidate.name == words.front(); });
        if (chosen == command->subcommands.end()) {
            throw wrong_call("there is no command '" + words.front() + "'");
        }
        command = &*chosen;
        path += ' ' + command->name;
        words.erase(words.begin());
    }
    if (!command->subcommands.empty() && words.empty()) {
        print_error_stream(help_text(*command, path) + '\n');
        throw UsageError{"give a command"};
    }

    CLI::App parser;
    for (Option& option : command->options) {
        declare(parser, option);
    }
    try {
        std::reverse(words.begin(), words.end());
        parser.parse(words);
    } catch (const CLI::CallForHelp&) {
        print(help_text(*command, path));
        return;
    } catch (const CLI::ParseError& error) {
        throw wrong_call(error.what());
    }
    for (const Option& option : command->options) {
        if (option.alternative != nullptr && option.given == option.alternative->given &&
            (option.given || option.is_required)) {
            throw wrong_call("give " + option.name() + " or " + option.alternative->name() +
                             (option.given ? ", not both" : ""));
        }
    }
    if (!command->action) {
        throw wrong_call("give a command");
    }
    command->action();
}

} // namespace natlock::app
