#pragma once

#include "cli/values.hpp"
#include "io/errors.hpp"

#include <deque>
#include <functional>
#include <list>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace natlock::app {

/// One option or positional argument.
struct Option {
    std::string names; ///< "-o,--output", or "FILE" for a positional argument
    std::string help;
    std::string value_name;   ///< empty for a flag
    std::string default_text; ///< empty if there is none to show
    std::vector<std::string> choices;
    std::function<void(const std::string&)> store;
    bool repeats = false;
    bool is_required = false;
    bool given = false;                  ///< set before the command runs
    const Option* alternative = nullptr; ///< an option that may be given in place of this one

    Option& required();
    /// Changes the word that stands for the value in help.
    Option& named(std::string name);
    [[nodiscard]] bool positional() const { return !names.starts_with('-'); }
    [[nodiscard]] std::vector<std::string> all_names() const;
    /// The last of the names: "--output".
    [[nodiscard]] std::string name() const { return names.substr(names.rfind(',') + 1); }
};

template <class T>
struct Range {
    T low;
    T high;
};

template <class T>
struct WithoutOptional {
    using Type = T;
};
template <class T>
struct WithoutOptional<std::optional<T>> {
    using Type = T;
};
template <class Target>
using ValueOf = typename WithoutOptional<Target>::Type;

/// The description of a command. Parsing, help, the manual page and shell completion are all made from it.
class CommandLine {
public:
    CommandLine(std::string command_name, std::string command_summary)
        : name{std::move(command_name)}, summary{std::move(command_summary)} {}

    CommandLine& subcommand(std::string command_name, std::string command_summary);

    /// Sets what the command does, and gives the settings for its options to fill in.
    template <class Settings>
    Settings& runs(void (*job)(const Settings&)) {
        auto settings = std::make_shared<Settings>();
        action = [settings, job] { job(*settings); };
        return *settings;
    }

    /// An option of any type in values.hpp, or a std::optional of one. The target's value now is the default.
    template <class Target>
    Option& option(const std::string& names, Target& target, const std::string& help,
                   std::optional<Range<ValueOf<Target>>> range = {}) {
        using Value = OptionValue<ValueOf<Target>>;
        Option& added = add(names, help, Value::placeholder(), [&target, range](const std::string& text) {
            const auto value = Value::read(text);
            if (range && (value < range->low || value > range->high)) {
                throw out_of_range(text, Value::show(range->low), Value::show(range->high));
            }
            target = value;
        });
        if constexpr (std::same_as<Target, ValueOf<Target>>) {
            added.default_text = Value::show(target);
        }
        return added;
    }

    /// An option that takes one of a few names, in any case.
    template <class Target>
    Option& choice(std::string names, Target& target, std::string help,
                   std::vector<std::pair<std::string, ValueOf<Target>>> choices) {
        Option& added = add(std::move(names), std::move(help), "NAME", {});
        for (const auto& [text, value] : choices) {
            added.choices.push_back(text);
            if (target == value && added.default_text.empty()) {
                added.default_text = text;
            }
        }
        added.store = [&target, &added, choices](const std::string& text) {
            target = choices[find_choice(added, text)].second;
        };
        return added;
    }

    Option& flag(std::string names, bool& target, std::string help);
    /// An option that may be repeated, or a positional argument that takes all the remaining words.
    Option& list(std::string names, std::vector<std::string>& target, std::string help);
    /// An option with a reader of its own, which throws UsageError for a bad value.
    Option& add(std::string names, std::string help, std::string_view value_name,
                std::function<void(const std::string&)> store);

    std::string name;
    std::string summary;
    std::string notes; ///< printed as it is after the options: details and examples
    std::deque<Option> options;
    std::list<CommandLine> subcommands;
    std::function<void()> action;

private:
    static UsageError out_of_range(const std::string& text, const std::string& low, const std::string& high);
    static std::size_t find_choice(const Option& option, const std::string& text);
};

/// Fills in the options from the words after the program's name, then runs the chosen command or prints its help.
/// Throws UsageError for a wrong call.
void run_command_line(CommandLine& program, std::vector<std::string> words);

} // namespace natlock::app
