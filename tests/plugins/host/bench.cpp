// Prints, for each VST3 bundle, the processor time that it takes as a percentage of the audio's length: in stereo at
// 48 kHz, in blocks of 256, counting the host's work and the plugin's other thread.
#include "tests/plugins/host/host.hpp"

#include <fmt/format.h>

#include <ctime>

int main() { // NOLINT(bugprone-exception-escape)
    using namespace natlock::test;
    constexpr std::size_t seconds = 120;
    const Plugin::Setup setup{.channels = 2, .block = 256, .offline = true};
    Channels audio(setup.channels, Samples(seconds * static_cast<std::size_t>(setup.rate)));

    const auto time = [&](const std::string& name, const std::vector<std::pair<std::string, std::string>>& settings) {
        Plugin plugin{name};
        for (const auto& [parameter, text] : settings) {
            plugin.set(parameter, text);
        }
        plugin.prepare(setup);
        const std::clock_t start = std::clock();
        plugin.run(audio, {static_cast<std::size_t>(setup.block)});
        fmt::print("{:.3f} {}\n", 100.0 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / seconds,
                   plugin.name());
    };
    time("tone-sender", {{"Mode", "Step"}, {"Step time", "0.04"}});
    time("line-simulator", {{"Preset", "Carrier"},
                            {"Tilt", "6"},
                            {"Hum", "-40"},
                            {"Clock offset", "50"},
                            {"Whistle", "-30"},
                            {"Room decay", "0.5"},
                            {"Wow", "0.2"},
                            {"Direct sound", "10"}});
    time("line-equaliser", {{"Learn", "On"}});
    time("tone-monitor", {{"Look-ahead", "200"}});
}
