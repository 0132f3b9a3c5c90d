#include "cli/card_options.hpp"

#include <fmt/format.h>

namespace natlock::app {

Option& add_device_options(CommandLine& command, CardChoice& card, std::string help) {
    Option& device = command.add("--device", std::move(help) + ": a number or part of a name from natlock devices",
                                 "NAME", [&card](const std::string& text) { card.device = text; });
    command
        .option("--buffer", card.buffer_frames, "Samples in each of the card's buffers; more means fewer xruns",
                {{16, most_buffer_frames}})
        .named("SAMPLES");
    return device;
}

Option& add_address_option(CommandLine& command, std::string name, Address& address, std::string help) {
    Option& option = command.add(std::move(name), std::move(help), "HOST:PORT",
                                 [&address](const std::string& text) { address = parse_address(text); });
    option.default_text = address.text();
    return option;
}

void require_file_or_device(const std::string& file, std::string_view file_name, const CardChoice& card) {
    if (file.empty() != card.device.has_value()) {
        throw UsageError{fmt::format("give either {} or --device NAME", file_name)};
    }
    if ((card.buffer_frames || card.reconnect) && !card.device) {
        throw UsageError{fmt::format("{} goes with --device", card.reconnect ? "--reconnect" : "--buffer")};
    }
}

CardChoice input_card(CardChoice card, const RawOptions& raw) {
    if (raw.encoding || raw.channels) {
        throw UsageError{"--raw and --channels describe a file, not a device"};
    }
    card.rate = raw.rate;
    return card;
}

} // namespace natlock::app
