// What the panels show, and what their controls do.
#include "tests/plugins/screen.hpp"
#include "tests/plugins/signals.hpp"
#include "tests/support/catch.hpp"

using namespace natlock;
using namespace natlock::test;

namespace {

/// Waits for a display to say something, which it may have from another thread.
bool shows(const Plugin& plugin, const std::string& display, const std::string& text) {
    const bool found = eventually([&] { return plugin.shown(display).find(text) != std::string::npos; }, 20_s);
    UNSCOPED_INFO(display << " shows: " << plugin.shown(display));
    return found;
}

double number_shown(const Plugin& plugin, const std::string& display) {
    const std::string text = plugin.shown(display);
    return text.starts_with("−") ? -std::stod(text.substr(3)) : std::stod(text);
}

} // namespace

TEST_CASE("every parameter can be reached with Tab and changed from the keyboard") {
    const Screen screen;
    const std::string name = GENERATE(from_range(all_plugins));
    Plugin plugin{name, Plugin::Way::direct};
    plugin.open_window();
    const auto parameters = plugin.parameters();
    std::vector<bool> changed(parameters.size());
    for (const std::string& control : plugin.tab_order()) {
        for (const std::string key : {"spacebar", "end", "cursor down"}) {
            if (!control.ends_with("…")) { // those open a dialogue
                const auto before = all_texts(plugin);
                plugin.press(control, key);
                const auto after = all_texts(plugin);
                for (std::size_t index = 0; index < parameters.size(); ++index) {
                    changed[index] = changed[index] || after[index] != before[index];
                }
            }
        }
    }
    for (std::size_t index = 0; index < parameters.size(); ++index) {
        CAPTURE(name, parameters[index].name);
        CHECK(changed[index]);
    }
}

TEST_CASE("the Sender's panel shows dBm, and its keys do what the manual says") {
    const Screen screen;
    Plugin sender{"tone-sender", Plugin::Way::direct};
    sender.prepare({});
    sender.open_window();
    CHECK(sender.tab_order() ==
          std::vector<std::string>{"Tone", "Switch", "Step", "Line-up", "Step time", "Mute", "Level"});
    sender.press("Level", "cursor up");
    sender.press("Level", "shift + cursor up");
    sender.press("Tone", "7");
    sender.through(Samples(512));
    CHECK(sender.text("Level") == "-16.9");
    CHECK(shows(sender, "Into 600 Ω", "+1.1 dBm"));
    CHECK(shows(sender, "Frequency", "1542.128 Hz"));
    CHECK(shows(sender, "Error signals", "A′ −6 V, R′ 0 V, F′ −6 V"));
    sender.press("Level", "delete");
    CHECK(sender.text("Level") == "-18.0");
}

TEST_CASE("the Monitor's panel shows the line") {
    const Screen screen;
    Plugin simulator{"line-simulator"};
    simulator.set("Loss", "7");
    simulator.set("Shift", "-2");
    simulator.set("Signal/noise", "25");
    simulator.prepare({});
    Plugin monitor{"tone-monitor", Plugin::Way::direct};
    monitor.set("Threshold", "-40");
    monitor.prepare({.offline = true});
    monitor.open_window();

    Samples line;
    for (const Command tone : {Command::advance, Command::normal, Command::colour_retard}) {
        append(line, Samples(samples_in(0.2_s)));
        append(line, sine(frequency_of(tone), 2_s));
    }
    monitor.through(simulator.through(line));
    CHECK(shows(monitor, "Tone", "Colour Retard"));
    CHECK(shows(monitor, "Error signals", "A′ 0 V, R′ 0 V, F′ 0 V, C′ −3 V"));
    CHECK(shows(monitor, "Command history", "Advance, No Tone, Normal, No Tone, Colour Retard"));
    CHECK(number_shown(monitor, "Dropouts") == 2);
    CHECK_THAT(number_shown(monitor, "Level"), WithinAbs(-25, 0.2));
    CHECK_THAT(number_shown(monitor, "Frequency error"), WithinAbs(-2, 0.2));
    CHECK_THAT(number_shown(monitor, "Signal/noise"), WithinAbs(25, 2));
    monitor.press("Clear", "spacebar");
    CHECK(shows(monitor, "Dropouts", "0"));
}

TEST_CASE("the Monitor gives the verdict on a line-up sequence, and the Equaliser loads the command's file") {
    const Screen screen;
    const Shell& shell = screen.shell;
    shell.ok("natlock lineup send -o sent.wav && natlock line sent.wav line.wav --loss 8 --tilt 9 --snr 40 && "
             "natlock lineup measure line.wav --save-eq eq.json && natlock equalise line.wav flat.wav --eq eq.json "
             "--keep-delay && "
             "iconv -t UTF-16 eq.json > wide.json && head -c 60 eq.json > cut.json");
    Samples line = shell.read_audio("line.wav");
    append(line, Samples(samples_in(3_s)));

    Plugin monitor{"tone-monitor", Plugin::Way::direct};
    monitor.prepare({.offline = true});
    monitor.open_window();
    monitor.through(line);
    CHECK(shows(monitor, "Line-up", "Needs Equaliser"));

    Plugin equaliser{"line-equaliser", Plugin::Way::direct};
    equaliser.set("Gain", "5");
    equaliser.prepare({});
    equaliser.open_window();
    equaliser.drop(shell.path("wide.json"));
    CHECK(shows(equaliser, "Design", "is from wide.json"));
    equaliser.drop(shell.path("cut.json"));
    CHECK(shows(equaliser, "Design", "Cannot load cut.json"));

    const Samples flat = equaliser.through(line);
    const Samples expected = shell.read_audio("flat.wav");
    const std::size_t compared = expected.size() - samples_in(10_ms);
    CHECK(largest_difference(std::span{flat}.first(compared), std::span{expected}.first(compared)) < 1.0 / 32768);
    monitor.through(flat);
    CHECK(shows(monitor, "Line-up", "Pass"));
}

TEST_CASE("the Equaliser saves the file that the command would, and says when it cannot") {
    const Screen screen;
    const Shell& shell = screen.shell;
    Plugin equaliser{"line-equaliser", Plugin::Way::direct};
    equaliser.set("Gain", "12.5");
    equaliser.set("Slope", "-7");
    equaliser.open_window();
    equaliser.press("Save…", "spacebar");
    equaliser.choose_file(shell.path("saved.json"), "Save");
    CHECK(shows(equaliser, "Design", "Saved saved.json"));
    shell.ok("natlock equalise --gain 12.5 --slope -7 --save-eq expected.json");
    CHECK(shell.read("saved.json") == shell.read("expected.json"));

    equaliser.press("Save…", "spacebar");
    equaliser.choose_file(shell.path("saved.json/within.json"), "Save");
    CHECK(shows(equaliser, "Design", "Cannot save within.json"));
    CHECK(shell.read("saved.json") == shell.read("expected.json"));
}
