#include "cli/output_options.hpp"

#include <natlock/internal/number_text.hpp>

namespace natlock::app {

Option& add_output_options(CommandLine& command, std::string& path, const std::string& help) {
    Option& positional = command.option("OUT", path, help);
    positional.alternative = &command.option("-o,--output", path, "The same as OUT");
    return positional;
}

void add_json_shorthand(CommandLine& command, Option& format, const std::string& json_help) {
    const auto chosen = std::make_shared<std::string>("json");
    const auto store = std::exchange(format.store, {});
    format.store = [store, chosen](const std::string& text) {
        store(text);
        *chosen = lower_case(text);
    };
    // Options are stored in the order in which they are declared, so --format has been seen by now.
    command.add("--json", json_help, "", [store, chosen](const std::string&) {
        if (*chosen != "json") {
            throw UsageError{"give it or --format " + *chosen + ", not both"};
        }
        store("json");
    });
}

void add_format_options(CommandLine& command, bool& json, const std::string& json_help) {
    add_format_options<bool>(command, json, {{"text", false}, {"json", true}}, json_help);
}

Option& add_check_option(CommandLine& command, bool& check, const std::string& condition) {
    return command.flag("--check", check, "Exit with status 3 unless " + condition);
}

} // namespace natlock::app
