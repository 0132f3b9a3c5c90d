#pragma once

#include "cli/audio_options.hpp"
#include "io/card/sound_card.hpp"
#include "io/net/udp_socket.hpp"

namespace natlock::app {

/// --device and --buffer. Gives --device.
Option& add_device_options(CommandLine& command, CardChoice& card, std::string help);
/// An option that takes HOST:PORT.
Option& add_address_option(CommandLine& command, std::string name, Address& address, std::string help);

/// Throws UsageError unless there is either a file or a device. `file_name` is what help calls the file.
void require_file_or_device(const std::string& file, std::string_view file_name, const CardChoice& card);

/// In a command that reads a file or listens to a card, one --rate serves both.
inline constexpr const char* input_rate_help = "Sample rate of the card, or of input that has no header";
/// The choice with that rate. Throws UsageError for --raw or --channels.
CardChoice input_card(CardChoice card, const RawOptions& raw);

} // namespace natlock::app
