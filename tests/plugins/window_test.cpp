// What the panels show, and what their controls do.
#include "tests/plugins/screen.hpp"
#include "tests/plugins/signals.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/json.hpp"

using namespace natlock;
using namespace natlock::test;

namespace {

/// Waits for a display to say something, which it may have from another thread.
bool shows(const Plugin& plugin, const std::string& display, const std::string& text) {
    const bool found = eventually([&] { return plugin.shown(display).find(text) != std::string::npos; }, 20_s);
    UNSCOPED_INFO(display << " shows: " << plugin.shown(display));
    return found;
}

/// Keeps a plugin's audio running, as its readings go blank otherwise.
struct Feed {
    /// Call it just before each look at the window.
    Plugin& operator()() {
        REQUIRE(given < signal.size());
        plugin.through({signal[given++]});
        return plugin;
    }

    Plugin& plugin;
    Samples signal;
    std::size_t given = 0;
};

bool shows(Feed& feed, const std::string& display, const std::string& text) {
    const bool found = eventually([&] { return feed().shown(display).find(text) != std::string::npos; }, 20_s);
    UNSCOPED_INFO(display << " shows: " << feed.plugin.shown(display));
    return found;
}

double number_shown(Feed& feed, const std::string& display) {
    std::string text;
    REQUIRE(eventually([&] { return !(text = feed().shown(display)).starts_with("–"); }));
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
    sender.press("Mute", "7"); // while a key has the focus
    Feed running{sender, Samples(1000)};
    CHECK(sender.text("Level") == "-16.9");
    CHECK(shows(sender, "Into 600 Ω", "+1.1 dBm"));
    CHECK(shows(running, "Frequency", "1542.128 Hz"));
    CHECK(shows(running, "Error signals", "A′ −6 V, R′ 0 V, F′ −6 V"));
    sender.press("Level", "delete");
    CHECK(sender.text("Level") == "-18.0");
    CHECK(shows(sender, "Frequency", "–"));

    sender.type("Level", "18");
    CHECK(shows(sender, "Level", "−60 to 0"));
    CHECK(sender.text("Level") == "-18.0");
    sender.type("Step time", "500ms");
    CHECK(sender.text("Step time") == "0.50");
    CHECK(sender.typing_contrast("Level") > 0.5);
    sender.press("Level", "1"); // the start of a value, and not Fast Retard
    CHECK(sender.text("Tone") == "Fast Advance");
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
    line = simulator.through(line);
    Feed running{monitor, {line.end() - 2000, line.end()}};
    line.resize(line.size() - running.signal.size());
    monitor.through(line);
    CHECK(shows(running, "Tone", "Colour Retard"));
    CHECK(shows(running, "Error signals", "A′ 0 V, R′ 0 V, F′ 0 V, C′ −3 V"));
    CHECK(shows(running, "Command history", "Advance, No Tone, Normal, No Tone, Colour Retard"));
    CHECK(number_shown(running, "Dropouts") == 2);
    CHECK_THAT(number_shown(running, "Level"), WithinAbs(-25, 0.2));
    CHECK_THAT(number_shown(running, "Frequency error"), WithinAbs(-2, 0.2));
    CHECK_THAT(number_shown(running, "Signal/noise"), WithinAbs(25, 2));

    Plugin::idle(0.9_s); // shown() waits a little more
    CHECK(shows(monitor, "Status", "NO AUDIO"));
    CHECK(monitor.shown("Tone") == "No Tone");
    for (const std::string display : {"Level", "Frequency error", "Signal/noise"}) {
        CHECK(monitor.shown(display).starts_with("–"));
    }
    CHECK(shows(monitor, "Command history", "Colour Retard, No Audio"));

    // A device that returns is prepared again, and the record goes on.
    monitor.prepare({.rate = 48000, .offline = true});
    monitor.through(sine(frequency_of(Command::test), 1_s));
    CHECK(shows(monitor, "Command history", "Test, No Audio"));
    monitor.press("Save CSV…", "spacebar");
    monitor.choose_file(screen.shell.path("history.csv"), "Save");
    CHECK(shows(monitor, "Record", "Saved history.csv"));
    const auto rows = split(screen.shell.read("history.csv"));
    REQUIRE(rows.size() >= 9);
    CHECK(rows[0] == "time,start_s,duration_s,command");
    const auto advance = split(rows[2], ',');
    CHECK(advance.at(3) == "advance");
    CHECK_THAT(std::stod(advance[1]), WithinAbs(0.2, 0.01));
    CHECK_THAT(std::stod(advance[2]), WithinAbs(2, 0.02));
    const auto age = std::stol(screen.shell.ok("echo $(($(date +%s) - $(date +%s -d '" + advance[0] + "')))"));
    CHECK((age >= 0 && age < 600));
    CHECK(split(rows[rows.size() - 2], ',').back() == "test");
    CHECK(split(rows[rows.size() - 3], ',').back() == "no-audio"); // and not the tone from before

    monitor.press("Clear", "spacebar");
    CHECK(number_shown(running, "Dropouts") == 0);
}

TEST_CASE("the Monitor counts the dropouts and hits that analyse lists") {
    const Screen screen;
    const Shell& shell = screen.shell;
    const std::string faults =
        GENERATE("--dropouts 30 --dropout-length 15ms --clicks 30 --click-level 12", "--dropouts 20 --phase-hits 40");
    shell.write_audio("sent.wav", traffic(20_s, 1_s), test_rate.value());
    shell.ok("natlock line sent.wav line.wav --snr 30 " + faults);
    const auto report = nlohmann::json::parse(shell.ok("natlock analyse line.wav --json"));
    Plugin monitor{"tone-monitor", Plugin::Way::direct};
    monitor.prepare({.offline = true});
    monitor.open_window();
    monitor.through(shell.read_audio("line.wav"));
    CHECK(shows(monitor, "Command history", "No Audio"));
    Plugin::idle(200_ms);
    for (const auto& [display, key] : {std::pair{"Dropouts", "dropouts"}, {"Hits", "hits"}}) {
        const std::size_t count = report.at("channels").at(0).at(key).size();
        CHECK(count >= 3);
        CHECK(eventually([&, display = display] { return monitor.shown(display) == std::to_string(count) + " "; }));
    }
}

TEST_CASE("the Monitor counts a long dropout while it lasts, and only once") {
    const Screen screen;
    Plugin monitor{"tone-monitor", Plugin::Way::direct};
    monitor.prepare({.offline = true});
    monitor.open_window();
    Samples line = sine(1173_Hz, 1_s);
    line.resize(samples_in(7_s));
    monitor.through(line);
    Feed silence{monitor, Samples(1000)};
    CHECK(number_shown(silence, "Dropouts") == 1);
    monitor.through(sine(1173_Hz, 3_s));
    CHECK(number_shown(silence, "Dropouts") == 1);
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
    monitor.press("Save EQ…", "spacebar");
    CHECK(shows(monitor, "Record", "no equaliser to save"));
    monitor.through(line);
    CHECK(shows(monitor, "Line-up", "Needs Equaliser"));
    monitor.press("Save EQ…", "spacebar");
    monitor.choose_file(shell.path("monitor.json"), "Save");
    CHECK(shows(monitor, "Record", "Saved monitor.json"));
    CHECK(shell.read("monitor.json") == shell.read("eq.json"));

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
