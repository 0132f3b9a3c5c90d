#include "cli/loop_options.hpp"

#include <fmt/format.h>

namespace natlock::app {
namespace {

// A poor crystal: far more than any loop here can hold.
constexpr FrequencyOffset greatest_drift = 100_ppm;

} // namespace

Option& add_timing_error_option(CommandLine& command, Seconds& timing_error) {
    return command.option("--timing-error", timing_error, "How late the source's syncs are; negative is early");
}

Option& add_phase_error_option(CommandLine& command, Degrees& phase_error) {
    return command.option("--phase-error", phase_error, "How late the source's subcarrier is; negative is early");
}

Option& add_drift_option(CommandLine& command, FrequencyOffset& drift) {
    return command.add("--drift-ppb", "How fast the source's oscillator is, in parts in 10^9; negative is slow", "N",
                       [&drift](const std::string& text) { drift = read_drift(text); });
}

Option& add_controller_option(CommandLine& command, ControllerKind& controller) {
    return command.choice("--controller", controller, "classic is that of 1971, for loop delays up to 40 ms",
                          {{"classic", ControllerKind::classic}, {"predictive", ControllerKind::predictive}});
}

Option& add_key_file_option(CommandLine& command, std::string& path) {
    // An unset shell variable must not turn authentication off.
    return command.add("--key-file", "A line of secret text, the same at both ends, that signs the datagrams", "FILE",
                       [&path](const std::string& text) {
                           if (text.empty()) {
                               throw UsageError{"the name of the key file is empty"};
                           }
                           path = text;
                       });
}

FrequencyOffset read_drift(std::string_view text) {
    const FrequencyOffset drift = 1_ppb * OptionValue<double>::read(text);
    if (abs(drift) > greatest_drift * (1 + 1e-9)) {
        throw UsageError{fmt::format("a drift of {} ppb is not between -{:.0f} and {:.0f}", text,
                                     greatest_drift / 1_ppb, greatest_drift / 1_ppb)};
    }
    return drift;
}

} // namespace natlock::app
