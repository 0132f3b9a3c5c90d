// The only file that includes CLI11, which is slow to compile.

#include "cli/help.hpp"
#include "cli/spelling.hpp"
#include "report/terminal.hpp"

#include <CLI/CLI.hpp>

#include <algorithm>
#include <cctype>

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

UsageError wrong_call(const std::string& what, const std::string& path) {
    return UsageError{what + " (see " + path + " --help)"};
}

CommandLine& find_subcommand(CommandLine& parent, const std::string& word, const std::string& path) {
    std::vector<std::string> names;
    for (const CommandLine& command : parent.subcommands) {
        names.push_back(command.name);
    }
    if (const std::optional<std::size_t> found = find_name(names, word)) {
        return *std::next(parent.subcommands.begin(), static_cast<std::ptrdiff_t>(*found));
    }
    names.emplace_back("help");
    for (const CommandLine& command : parent.subcommands) {
        for (const CommandLine& below : command.subcommands) {
            names.push_back(command.name + ' ' + below.name);
        }
    }
    throw wrong_call("there is no command '" + word + "'" + suggestion(names, word), path);
}

/// As opposed to a file, "-" or a negative number.
bool looks_like_option(std::string_view word) {
    const std::size_t letter = word.starts_with("--") ? 2 : 1;
    return word.starts_with('-') && word.size() > letter && std::isalpha(static_cast<unsigned char>(word[letter])) != 0;
}

/// Puts each option in British spelling, and refuses one that is unknown or has no value. CLI11 would take the next
/// option for the value.
void check_options(const CommandLine& command, std::vector<std::string>& words, const std::string& path) {
    std::vector<std::string> names{"--help"};
    std::vector<const Option*> options{nullptr};
    for (const Option& option : command.options) {
        for (const std::string& name : option.positional() ? std::vector<std::string>{} : option.all_names()) {
            names.push_back(name);
            options.push_back(&option);
        }
    }
    for (auto word = words.begin(); word != words.end() && *word != "--"; ++word) {
        if (!looks_like_option(*word)) {
            continue;
        }
        const std::string typed = word->substr(0, word->find('='));
        const std::optional<std::size_t> found = find_name(names, typed);
        // A short option may have its value attached, but "-output" is a slip.
        if (!found && find_name(names, word->substr(0, 2)) && !find_name(names, '-' + typed)) {
            continue;
        }
        if (!found) {
            throw wrong_call("there is no option '" + typed + "'" + suggestion(names, typed), path);
        }
        const bool attached = typed != *word;
        word->replace(0, typed.size(), names[*found]);
        const Option* option = options[*found];
        if (option == nullptr || option->value_name.empty() || (attached && *word != names[*found] + '=')) {
            continue;
        }
        if (attached || ++word == words.end() ||
            (looks_like_option(*word) && (word->starts_with("--") || find_name(names, *word)))) {
            throw UsageError{typed + " needs " + value_wanted(*option)};
        }
    }
}

} // namespace

void run_command_line(CommandLine& program, std::vector<std::string> words) {
    CommandLine* command = &program;
    std::string path = program.name;
    bool wants_help = false;
    while (!command->subcommands.empty() && !words.empty() && !words.front().starts_with('-')) {
        if (words.front() == "help") {
            wants_help = true;
        } else {
            command = &find_subcommand(*command, words.front(), path);
            path += ' ' + command->name;
        }
        words.erase(words.begin());
    }
    if (wants_help || std::any_of(words.begin(), std::find(words.begin(), words.end(), "--"),
                                  [](const std::string& word) { return word == "-h" || word == "--help"; })) {
        print(help_text(*command, path));
        return;
    }
    if (!command->subcommands.empty() && words.empty()) {
        print_error_stream(help_text(*command, path) + '\n');
        throw UsageError{"give a command"};
    }
    check_options(*command, words, path);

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
        throw wrong_call(error.what(), path);
    }
    for (const Option& option : command->options) {
        if (option.alternative != nullptr && option.given == option.alternative->given &&
            (option.given || option.is_required)) {
            throw wrong_call("give " + option.name() + " or " + option.alternative->name() +
                                 (option.given ? ", not both" : ""),
                             path);
        }
    }
    if (!command->action) {
        throw wrong_call("give a command", path);
    }
    command->action();
}

} // namespace natlock::app
