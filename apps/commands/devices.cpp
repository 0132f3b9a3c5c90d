#include "commands/program.hpp"

#include "cli/output_options.hpp"
#include "io/card/sound_card.hpp"
#include "report/terminal.hpp"

#include <natlock/internal/json.hpp>

#include <fmt/format.h>

namespace natlock::app {
namespace {

struct DevicesSettings {
    bool json = false;
};

Json to_json(const CardInfo& card) {
    return Json::object({{"number", card.number},
                         {"name", card.name},
                         {"system", card.system},
                         {"inputs", card.inputs},
                         {"outputs", card.outputs},
                         {"rate_hz", std::lround(card.rate.value())},
                         {"default_input", card.default_input},
                         {"default_output", card.default_output}});
}

std::string_view default_note(const CardInfo& card) {
    if (card.default_input) {
        return card.default_output ? "  (default)" : "  (default input)";
    }
    return card.default_output ? "  (default output)" : "";
}

void devices(const DevicesSettings& settings) {
    const std::vector<CardInfo> cards = list_cards();
    if (cards.empty()) {
        warn(no_card_advice);
    } else if (!settings.json) {
        print(styled("number  inputs  outputs       rate  system  name", Style::bold) + '\n');
    }
    for (const CardInfo& card : cards) {
        print(settings.json
                  ? to_json(card).line()
                  : fmt::format("{:6}  {:6}  {:7}  {:6} Hz  {:6}  {}{}\n", card.number, card.inputs, card.outputs,
                                card.rate.value(), card.system, printable(card.name), default_note(card)));
    }
}

} // namespace

void add_devices_command(CommandLine& program) {
    CommandLine& command = program.subcommand("devices", "List the sound cards");
    add_format_options(command, command.runs(devices).json, "Write a line of JSON for each");
    command.notes = "Give --device a number from this list, or any part of a name. Numbers change as\n"
                    "cards come and go, so use names in scripts. A card that another program holds\n"
                    "may be missing from the list.\n";
}

} // namespace natlock::app
