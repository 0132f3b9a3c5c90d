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

/// What chooses the card however the cards are numbered.
const std::string& stable_name(const CardInfo& card) {
    return card.alsa_name.empty() ? card.name : card.alsa_name;
}

Json to_json(const CardInfo& card) {
    return Json::object({{"number", card.number},
                         {"name", card.name},
                         {"system", card.system},
                         {"inputs", card.inputs},
                         {"outputs", card.outputs},
                         {"rate_hz", std::lround(card.rate.value())},
                         {"default_input", card.default_input},
                         {"default_output", card.default_output},
                         {"stable_name", stable_name(card)}});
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
        print(settings.json ? to_json(card).line()
                            : fmt::format("{:6}  {:6}  {:7}  {:6} Hz  {:6}  {}{}{}\n", card.number, card.inputs,
                                          card.outputs, card.rate.value(), card.system, printable(card.name),
                                          stable_name(card) == card.name ? "" : "  " + printable(stable_name(card)),
                                          default_note(card)));
    }
}

} // namespace

void add_devices_command(CommandLine& program) {
    CommandLine& command = program.subcommand("devices", "List the sound cards");
    add_format_options(command, command.runs(devices).json, "Write a line of JSON for each");
    command.notes = "Give --device a number from this list, any part of a name, or one of ALSA's\n"
                    "names, such as hw:CARD=Audio or plughw:CARD=Audio. Numbers change as cards come\n"
                    "and go, so use names in scripts. A card that another program holds may be\n"
                    "missing from the list.\n";
}

} // namespace natlock::app
