// What any host expects of any plugin.
#include "common/state.hpp"
#include "tests/plugins/signals.hpp"
#include "tests/plugins/watch.hpp"
#include "tests/support/background.hpp"
#include "tests/support/catch.hpp"

using namespace natlock;
using namespace natlock::test;

TEST_CASE("each bundle has its name, its MIDI ports, and mono and stereo layouts") {
    const auto [file, name] = GENERATE(table<std::string, std::string>({{"tone-sender", "Natlock Sender"},
                                                                        {"tone-monitor", "Natlock Monitor"},
                                                                        {"line-equaliser", "Natlock Equaliser"},
                                                                        {"line-simulator", "Natlock Simulator"}}));
    Plugin plugin{file};
    CHECK(plugin.name() == name);
    CHECK(plugin.takes_notes() == (file == "tone-sender"));
    CHECK(plugin.sends_notes() == (file == "tone-monitor"));
    CHECK(plugin.accepts(1, 1));
    CHECK(plugin.accepts(2, 2));
    CHECK_FALSE(plugin.accepts(6, 6));
}

TEST_CASE("parameters keep their ids and units") {
    const auto [name, expected] = GENERATE(table<std::string, std::string>(
        {{"tone-sender", "tone: level:dBFS mute: mode: dwell:s "},
         {"tone-monitor", "channel: threshold:dBFS level:dBFS look_ahead:ms "},
         {"line-equaliser", "gain:dB slope:dB learn: "},
         {"line-simulator",
          "preset: loss:dB tilt:dB cable:km low_cut:Hz high_cut:Hz group_delay:ms shift:Hz clock:ppm "
          "delay:ms echo:dB echo_delay:ms snr:dB hum:dB hum_frequency:Hz clip:dBFS clicks:/min "
          "click_level:dB phase_hits:/min phase_hit_size:deg dropouts:/min dropout_length:ms g711: "
          "level:dBFS seed: whistle:dB whistle_frequency:Hz room:s room_direct:dB wow:% wow_frequency:Hz "}}));
    std::string found;
    for (const ParameterInfo& parameter : Plugin{name, Plugin::Way::direct}.parameters()) {
        found += parameter.id + ":" + parameter.unit + " ";
        CHECK(parameter.travel == parameter.initial_travel);
    }
    CHECK(found == expected);
}

TEST_CASE("a parameter's text leads back to its value") {
    Plugin plugin{GENERATE(from_range(all_plugins))};
    const auto parameters = plugin.parameters();
    for (std::size_t index = 0; index < parameters.size(); ++index) {
        for (const float travel : {0.0F, 0.13F, 0.5F, 0.77F, 1.0F}) {
            const std::string& name = parameters[index].name;
            plugin.automate(index, travel);
            const std::string text = plugin.text(name);
            plugin.automate(index, 1 - travel);
            plugin.set(name, text);
            CHECK(plugin.text(name) == text);
        }
    }
}

TEST_CASE("text may have a unit of the right kind, and changes nothing if it is out of range") {
    const auto [name, parameter, text, expected] = GENERATE(
        table<std::string, std::string, std::string, std::string>({{"tone-sender", "Level", "18", "-18.0"},
                                                                   {"tone-sender", "Level", "-61", "-18.0"},
                                                                   {"tone-sender", "Level", "-6 dBm", "-24.0"},
                                                                   {"tone-sender", "Level", "−12 dB", "-12.0"},
                                                                   {"tone-sender", "Level", "-12 Hz", "-18.0"},
                                                                   {"tone-sender", "Step time", "500ms", "0.50"},
                                                                   {"tone-sender", "Step time", "40 ms", "0.04"},
                                                                   {"tone-sender", "Step time", "500", "2.00"},
                                                                   {"tone-monitor", "Look-ahead", "0.2s", "200"},
                                                                   {"line-simulator", "High cut", "3.4 kHz", "3400"},
                                                                   {"line-simulator", "Delay", "5 m", "preset"},
                                                                   {"line-simulator", "Hit size", "90°", "90"},
                                                                   {"line-simulator", "Wow", "2000ppm", "0.20"}}));
    CAPTURE(parameter, text);
    Plugin plugin{name};
    plugin.set(parameter, text);
    CHECK(plugin.text(parameter) == expected);
}

TEST_CASE("no parameter takes a number beyond either end") {
    Plugin plugin{GENERATE(from_range(all_plugins))};
    const auto parameters = plugin.parameters();
    for (std::size_t index = 0; index < parameters.size(); ++index) {
        plugin.automate(index, 0.5F);
        const auto before = all_texts(plugin);
        for (const std::string text : {"30000", "-30000"}) {
            plugin.set(parameters[index].name, text);
            CHECK(all_texts(plugin) == before);
        }
    }
}

TEST_CASE("the LV2 bundles are valid, and give no file as an address") {
    const Shell shell;
    const std::string bundle = binary_dir() / "plugins/lv2" / ("natlock-" + GENERATE(from_range(all_plugins)) + ".lv2");
    CHECK_THAT(shell.ok("lv2_validate '" + bundle + "'/*.ttl"), ContainsSubstring("Found 0 errors"));
    CHECK_THAT(shell.ok("cat '" + bundle + "'/*.ttl"), !ContainsSubstring("<>"));
}

TEST_CASE("the output is sound at every rate and block size, under any automation") {
    const std::string name = GENERATE(from_range(all_plugins));
    const std::size_t channels = GENERATE(1, 2);
    Plugin plugin{name};
    std::mt19937 random{1};
    // The last two rates are outside the range, and must do no harm.
    for (const double rate : {44100.0, 48000.0, 88200.0, 96000.0, 192000.0, 8000.0, 384000.0, 1234.5}) {
        for (const int block : {1, 64, 1024, 4096}) {
            CAPTURE(name, channels, rate, block);
            if (random() % 2 == 0) {
                plugin.release();
            }
            plugin.prepare({rate, channels, block});
            for (int turn = 0; turn < 4; ++turn) {
                shake(plugin, random);
                Channels audio(channels, noise(static_cast<std::size_t>(block) + 300, random));
                plugin.run(audio, {static_cast<std::size_t>(block), 0, 1, random() % static_cast<unsigned>(block)});
                REQUIRE(all_sound(audio));
            }
        }
    }
}

TEST_CASE("a block may be longer than was promised, and its samples need not be numbers") {
    const std::string name = GENERATE(from_range(all_plugins));
    CAPTURE(name);
    Plugin plugin{name, Plugin::Way::direct};
    put_to_work(plugin);
    plugin.prepare({.block = 64});
    Samples audio = traffic(2_s);
    audio[1000] = std::numeric_limits<float>::quiet_NaN();
    audio[2000] = std::numeric_limits<float>::infinity();
    audio[3000] = std::numeric_limits<float>::max();
    audio = plugin.through(audio, {10'000});
    const Samples later(audio.end() - 4800, audio.end());
    CHECK(all_sound({later}));
    CHECK(peak(later) > 0.01);
    CHECK(peak(later) < 1);
}

TEST_CASE("the output does not depend on block size, rendering, earlier rates or other instances") {
    const std::string name = GENERATE(from_range(all_plugins));
    CAPTURE(name);
    Plugin plain{name};
    Plugin other{name};
    Plugin awkward{name};
    put_to_work(plain);
    put_to_work(awkward);
    std::mt19937 random{2};
    shake(other, random);
    const Samples input = traffic(1_s);

    plain.prepare({});
    other.prepare({.rate = 96000});
    awkward.prepare({.rate = 44100});
    awkward.through(input);
    awkward.prepare({.block = 4096, .offline = true});
    other.through(input);

    const Samples expected = plain.through(input);
    CHECK(peak(expected) > 0.01);
    CHECK(largest_difference(awkward.through(input, {1, 0, 4096, 7, 513, 0, 64}), expected) == 0);
}

TEST_CASE("bypass gives the input, delayed by the latency, and fades both ways") {
    const std::string name = GENERATE(from_range(all_plugins));
    CAPTURE(name);
    Plugin plugin{name};
    put_to_work(plugin);
    plugin.prepare({});
    const Samples input = sine(1173_Hz, 1.5_s);
    Samples output;
    for (const bool bypassed : {false, true, false}) {
        plugin.bypass(bypassed);
        const auto start = input.begin() + std::ssize(output);
        append(output, plugin.through({start, start + 24'000}));
    }
    Samples expected(name == "line-equaliser" ? samples_in(1_ms) : 0);
    CHECK(eventually([&] { return plugin.latency() == expected.size(); }));
    append(expected, name == "tone-sender" ? Samples(input.size()) : input);
    CHECK(largest_difference(std::span{output}.subspan(25'000, 23'000), std::span{expected}.subspan(25'000, 23'000)) ==
          0);
    CHECK(click_size(std::span{output}.subspan(12'000)) < click_limit);
}

TEST_CASE("a jump in a parameter makes no click") {
    const auto [name, parameter, text] =
        GENERATE(table<std::string, std::string, std::string>({{"tone-sender", "Level", "0"},
                                                               {"tone-sender", "Tone", "Test"},
                                                               {"tone-sender", "Mute", "On"},
                                                               {"tone-sender", "Mode", "Step"},
                                                               {"tone-sender", "Mode", "Line-up"},
                                                               {"line-equaliser", "Gain", "15"},
                                                               {"line-equaliser", "Slope", "24"},
                                                               {"line-simulator", "Loss", "20"},
                                                               {"line-simulator", "Delay", "100.3"},
                                                               {"line-simulator", "Low cut", "2000"},
                                                               {"line-simulator", "Shift", "20"},
                                                               {"line-simulator", "Preset", "Telephone"}}));
    CAPTURE(name, parameter);
    const Samples input = sine(1407_Hz, 0.5_s);
    const auto render = [&, name = name, parameter = parameter, text = text](bool with_jumps) {
        Plugin plugin{name};
        if (name == "line-simulator") {
            plugin.set("Signal/noise", "off");
        }
        plugin.prepare({.offline = true});
        const std::string before = plugin.text(parameter);
        Samples output = plugin.through({input.begin(), input.begin() + 10'010});
        plugin.set(parameter, with_jumps ? text : before);
        append(output, plugin.through({input.begin() + 10'010, input.begin() + 17'017}));
        plugin.set(parameter, before);
        append(output, plugin.through({input.begin() + 17'017, input.end()}));
        return output;
    };
    const Samples output = render(true);
    CHECK(largest_difference(output, render(false)) > 0.05);
    CHECK(click_size(std::span{output}.subspan(5000)) < click_limit);
}

TEST_CASE("the click test sees a level that jumps by 1 dB") {
    Samples samples = sine(1173_Hz, 0.1_s);
    std::for_each(samples.begin() + 1033, samples.end(), [](float& sample) { sample *= 0.89F; });
    CHECK(click_size(samples) > click_limit);
}

TEST_CASE("state comes back whole, in the same instance or another") {
    const std::string name = GENERATE(from_range(all_plugins));
    CAPTURE(name);
    Plugin plugin{name};
    Plugin other{name};
    std::mt19937 random{3};
    for (int turn = 0; turn < 5; ++turn) {
        shake(plugin, random);
        plugin.prepare({});
        plugin.through(Samples(64));
        const auto texts = all_texts(plugin);
        const std::string state = plugin.state();
        for (Plugin* restored : {&plugin, &other}) {
            shake(*restored, random);
            restored->restore(state);
            CHECK(all_texts(*restored) == texts);
            CHECK(restored->state() == state);
        }
    }
}

TEST_CASE("restoring state undoes changes that no block has yet carried to the plugin") {
    Plugin plugin{GENERATE(from_range(all_plugins))};
    std::mt19937 random{10};
    const auto before = plugin.parameters();
    const std::string state = plugin.state();
    shake(plugin, random);
    plugin.restore(state);
    plugin.prepare({});
    plugin.through(Samples(64));
    const auto after = plugin.parameters();
    for (std::size_t index = 0; index < before.size(); ++index) {
        CAPTURE(before[index].name);
        CHECK_THAT(after[index].travel, WithinAbs(before[index].travel, 1e-6));
    }
    CHECK(plugin.state() == state);
}

TEST_CASE("damaged, foreign and future state is ignored") {
    const std::string name = GENERATE(from_range(all_plugins));
    Plugin plugin{name, Plugin::Way::direct};
    std::mt19937 random{4};
    put_to_work(plugin);
    const std::string saved = plugin.state();
    shake(plugin, random);
    const std::string present = plugin.state();
    REQUIRE(present != saved);

    plugins::SavedState unreadable = *plugins::parse_state(saved);
    unreadable[plugin.parameters().back().id] = "nan";
    std::vector<std::string> bad{
        std::string{saved}.replace(saved.find(" 1 "), 3, " 2 "), plugins::write_state(unreadable),
        Plugin{name == "tone-sender" ? "tone-monitor" : "tone-sender", Plugin::Way::direct}.state(),
        plugins::sealed_state("plugin=99:x\n"), std::string(2 << 20, '\xff')};
    for (std::size_t at = 0; at < saved.size(); ++at) {
        bad.push_back(saved.substr(0, at));
        bad.push_back(saved);
        bad.back()[at] = static_cast<char>(saved[at] ^ (1 << random() % 8));
    }
    for (const std::string& state : bad) {
        plugin.restore(state);
        REQUIRE(plugin.state() == present);
    }
    plugin.restore(saved + "whatever a host adds");
    CHECK(plugin.state() == saved);
}

TEST_CASE("state of version 1 stays readable") {
    Plugin plugin{"tone-sender", Plugin::Way::direct};
    plugin.set("Mute", "On");
    plugin.restore(plugins::sealed_state("level=5:-12.5\nlater=1:?\nplugin=6:sender\ntone=12:fast-advance\n"));
    CHECK(plugin.text("Level") == "-12.5");
    CHECK(plugin.text("Tone") == "Fast Advance");
    CHECK(plugin.text("Mute") == "Off");
}

TEST_CASE("the watch sees allocations and locks, also inside a bundle") {
    Plugin plugin{"line-simulator"};
    watch_this_thread(true);
    plugin.prepare({});
    watch_this_thread(false);
    const Watched watched = take_watched();
    CHECK(watched.heap_calls > 0);
    CHECK(watched.locks > 0);
}

TEST_CASE("to read or move a parameter takes no lock, so none can be taken in the wrong order") {
    Plugin plugin{GENERATE(from_range(all_plugins)), Plugin::Way::direct};
    std::mt19937 random{11};
    watch_this_thread(true);
    shake(plugin, random);
    for (const ParameterInfo& parameter : plugin.parameters()) {
        plugin.set(parameter.name, plugin.text(parameter.name));
    }
    watch_this_thread(false);
    CHECK(take_watched().locks == 0);
}

TEST_CASE("processBlock neither allocates nor locks") {
    const std::string name = GENERATE(from_range(all_plugins));
    const auto way = GENERATE(Plugin::Way::direct, Plugin::Way::vst3);
    CAPTURE(name, way);
    Plugin plugin{name, way};
    plugin.prepare({.channels = 2, .block = 4096});
    std::mt19937 random{5};
    const Samples input = traffic(0.25_s);
    const std::vector<Note> notes{{60, true, 5}, {66, true, 700}, {66, false, 3000}, {60, false, 9000}};
    const auto play = [&] {
        for (int turn = 0; turn < 40; ++turn) {
            shake(plugin, random);
            plugin.bypass(turn % 8 == 7);
            if (turn % 16 == 5) {
                plugin.reset();
            }
            Channels audio(2, input);
            plugin.run(audio, {4096, 0, 1, 300}, notes);
            Plugin::idle(2_ms); // the slow side gets its turn
        }
    };
    if (way == Plugin::Way::vst3) {
        play(); // JUCE's host grows its own lists at first
    }
    plugin.around_block = watch_this_thread;
    play();
    const Watched watched = take_watched();
    CHECK(watched.heap_calls == 0);
    // JUCE's host and wrapper each take a lock of their own round the call.
    CHECK((way == Plugin::Way::vst3 || watched.locks == 0));
}
