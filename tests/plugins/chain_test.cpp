// The bundles against the command line, and what each is for.
#include "tests/plugins/signals.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/waiting.hpp"

#include <natlock/decoder/decoder.hpp>

using namespace natlock;
using namespace natlock::test;

namespace {

/// sox reads samples as 32-bit integers, and gives floats back with 25 bits.
constexpr double reading_error = 1e-7;

struct Decision {
    int note;
    std::size_t sample;
    friend bool operator==(const Decision&, const Decision&) = default;
    friend std::ostream& operator<<(std::ostream& out, const Decision& d) { return out << d.note << '@' << d.sample; }
};

std::string field(const std::string& json, const std::string& name) {
    const std::size_t start = json.find_first_not_of("\": ", json.find('"' + name + '"') + name.size() + 1);
    return json.substr(start, json.find_first_of("\",}", start) - start);
}

/// The tones in the output of `natlock decode --format json`, and when each was announced.
std::vector<Decision> decisions_in(const std::string& json_lines) {
    std::vector<Decision> decisions;
    for (const std::string& line : split(json_lines)) {
        if (const Command command = *command_named(field(line, "command")); command != Command::no_tone) {
            decisions.push_back({plugins::note_of(command), std::stoul(field(line, "decided_sample"))});
        }
    }
    return decisions;
}

/// The notes that start. It checks that each ends before the next.
std::vector<Decision> decisions_in(const std::vector<Note>& notes) {
    std::vector<Decision> decisions;
    bool sounding = false;
    for (const Note& note : notes) {
        REQUIRE(note.on != sounding);
        sounding = note.on;
        if (note.on) {
            decisions.push_back({note.number, note.sample});
        }
        REQUIRE(note.number == decisions.back().note);
    }
    return decisions;
}

/// From the rising zero crossings at each end.
double frequency_in(std::span<const float> samples) {
    std::vector<double> crossings;
    for (std::size_t i = 1; i < samples.size(); ++i) {
        if (samples[i - 1] < 0 && samples[i] >= 0) {
            crossings.push_back(static_cast<double>(i) - samples[i] / (samples[i] - samples[i - 1]));
        }
    }
    return crossings.size() < 2
               ? 0
               : test_rate.value() * static_cast<double>(crossings.size() - 1) / (crossings.back() - crossings.front());
}

} // namespace

TEST_CASE("Sender, Simulator, Equaliser and Monitor in a chain give what the commands give") {
    const int rate = GENERATE(44100, 48000, 192000);
    const std::vector<std::size_t> blocks{256, 1, 0, 1000, 37};
    CAPTURE(rate);
    const Shell shell;

    // Sixty commands of one to three pictures, as a script and as MIDI notes.
    std::mt19937 random{6};
    std::string script;
    std::vector<Note> notes;
    std::vector<int> sent;
    std::size_t length = 0;
    for (std::size_t count = 0, tone = 0; count < 60; ++count) {
        tone = (tone + 1 + random() % 7) % tone_count;
        const std::size_t pictures = count == 0 ? 25 : 1 + random() % 3;
        script += std::string{name_of(all_tones[tone])} + " " + std::to_string(40 * pictures) + "ms\n";
        sent.push_back(plugins::note_of(all_tones[tone]));
        notes.push_back({sent.back(), true, length});
        length += pictures * static_cast<std::size_t>(rate) / 25;
    }
    shell.write("script.txt", script);
    shell.ok("natlock encode script.txt --rate " + std::to_string(rate) + " --level -15 --encoding f32 -o sent.wav");
    shell.ok("natlock line sent.wav line.wav --preset long-cable --snr 30 --delay 12ms --shift 1.5 --seed 7");
    shell.ok("natlock equalise line.wav flat.wav --gain 20 --slope 15 --keep-delay");

    const Plugin::Setup setup{.rate = static_cast<double>(rate), .block = 1024};
    Plugin sender{"tone-sender"};
    Plugin simulator{"line-simulator"};
    Plugin equaliser{"line-equaliser"};
    Plugin monitor{"tone-monitor"};
    sender.set("Level", "-15");
    simulator.set("Preset", "Long Cable");
    simulator.set("Signal/noise", "30");
    simulator.set("Delay", "12 ms");
    simulator.set("Shift", "1.5");
    simulator.set("Seed", "7");
    equaliser.set("Gain", "20");
    equaliser.set("Slope", "15");
    for (Plugin* plugin : {&sender, &simulator, &equaliser, &monitor}) {
        plugin->prepare(setup);
    }

    // A file ends with a fade, so the last 10 ms are not compared.
    const std::size_t compared = length - static_cast<std::size_t>(rate) / 100;
    const auto difference = [&](const Samples& ours, const std::string& file) {
        const Samples theirs = shell.read_audio(file);
        REQUIRE(theirs.size() >= compared);
        return largest_difference(std::span{ours}.first(compared), std::span{theirs}.first(compared));
    };
    Channels audio{Samples(length)};
    sender.run(audio, blocks, notes);
    CHECK(difference(audio[0], "sent.wav") < reading_error);
    simulator.run(audio, blocks);
    CHECK(difference(audio[0], "line.wav") < reading_error);
    equaliser.run(audio, blocks);
    CHECK(difference(audio[0], "flat.wav") < reading_error);

    const Channels before = audio;
    const auto decisions = decisions_in(monitor.run(audio, blocks));
    CHECK(audio == before);
    CHECK(decisions == decisions_in(shell.ok("natlock decode flat.wav --format json")));
    std::vector<int> received(decisions.size());
    std::transform(decisions.begin(), decisions.end(), received.begin(), [](const Decision& d) { return d.note; });
    CHECK(received == sent);
}

TEST_CASE("each preset of the Simulator is the command's, on both channels") {
    const std::string preset = GENERATE("clean", "music", "telephone", "carrier", "digital", "noisy", "radio");
    CAPTURE(preset);
    const Shell shell;
    shell.write_audio("mono.wav", traffic(1_s), test_rate.value(), "-e floating-point -b 32");
    shell.ok("sox -M mono.wav mono.wav sent.wav && natlock line sent.wav line.wav --preset " + preset +
             " && sox line.wav right.wav remix 2");
    Plugin simulator{"line-simulator"};
    simulator.set("Preset", preset);
    simulator.prepare({.channels = 2});
    Channels audio(2, shell.read_audio("sent.wav"));
    simulator.run(audio);
    for (const auto& [ours, file] : {std::pair{audio[0], "line.wav"}, std::pair{audio[1], "right.wav"}}) {
        Samples theirs = shell.read_audio(file);
        theirs.resize(ours.size());
        CHECK(largest_difference(ours, theirs) < reading_error);
    }
}

TEST_CASE("the Simulator's whistle, room and wow are the command's") {
    const Shell shell;
    shell.write_audio("sent.wav", traffic(1_s), test_rate.value(), "-e floating-point -b 32");
    shell.ok("natlock line sent.wav line.wav --delay 20ms --whistle -6 --whistle-frequency 1000 --room 0.4 "
             "--room-direct 6 --wow 0.25% --wow-frequency 3");
    Plugin simulator{"line-simulator"};
    for (const auto& [name, text] : {std::pair{"Delay", "20"},
                                     {"Whistle", "-6"},
                                     {"Pitch", "1 kHz"},
                                     {"Room decay", "400 ms"},
                                     {"Direct sound", "6"},
                                     {"Wow", "0.25%"},
                                     {"Wow rate", "3"}}) {
        simulator.set(name, text);
    }
    simulator.prepare({});
    const Samples ours = simulator.through(shell.read_audio("sent.wav"));
    Samples theirs = shell.read_audio("line.wav");
    theirs.resize(ours.size());
    CHECK(largest_difference(ours, theirs) < reading_error);
}

TEST_CASE("the Monitor's look-ahead gives the command's decisions") {
    const Shell shell;
    shell.write_audio("sent.wav", traffic(3_s), test_rate.value(), "-e floating-point -b 32");
    shell.ok("natlock line sent.wav line.wav --snr 0");
    Plugin monitor{"tone-monitor"};
    monitor.prepare({.offline = true});
    monitor.set("Look-ahead", "200"); // after prepare(), so the decoder is replaced
    Channels audio{shell.read_audio("line.wav")};
    const auto ours = decisions_in(monitor.run(audio));
    const auto theirs = decisions_in(shell.ok("natlock decode line.wav --look-ahead 200ms --format json"));
    // The command also lists those that passed while the line proved itself, and those of the last 200 ms.
    CAPTURE(ours, theirs);
    CHECK(ours.size() > 20);
    CHECK(std::search(theirs.begin(), theirs.end(), ours.begin(), ours.end()) != theirs.end());
}

TEST_CASE("the Sender starts on Normal at 0 dBm, and its switch gives the manual's frequencies") {
    Plugin sender{"tone-sender"};
    sender.prepare({.channels = 2});
    const auto listen = [&] {
        Channels audio(2, Samples(samples_in(0.25_s)));
        sender.run(audio);
        REQUIRE(audio[0] == audio[1]);
        return Samples(audio[0].begin() + 100, audio[0].end());
    };
    const Samples first = listen();
    CHECK_THAT(frequency_in(first), WithinAbs(1173, 0.5));
    CHECK_THAT(20 * std::log10(peak(first)), WithinAbs(-18, 0.01));
    const std::array listed{892, 977, 1071, 1173, 1285, 1407, 1542, 1689};
    for (std::size_t position = 0; position < listed.size(); ++position) {
        sender.automate(0, static_cast<float>(position) / 7);
        CHECK_THAT(frequency_in(listen()), WithinAbs(listed[position], 0.5));
    }
    sender.set("Mute", "On");
    CHECK(peak(listen()) == 0);
}

TEST_CASE("a note takes over on its very sample, and gives way to the note before it and then to the switch") {
    Plugin sender{"tone-sender"};
    sender.prepare({});
    const std::vector<Note> notes{{60, true, 1001}, {30, true, 1500},  {66, true, 2047}, {66, false, 2048},
                                  {67, true, 3333}, {60, false, 4000}, {67, false, 5000}};
    const Samples expected = tones(0.125_s, [](std::size_t i) {
        return frequency_of(i < 1001 || i >= 5000 ? Command::normal
                            : i == 2047           ? Command::fast_advance
                            : i < 3333            ? Command::fast_retard
                                                  : Command::test);
    });
    const Samples output = sender.through(Samples(expected.size()), {512}, notes);
    // One sample's error in a change would put the phase out by 0.03 rad, or 0.004 of full scale.
    CHECK(largest_difference(std::span{output}.subspan(100), std::span{expected}.subspan(100)) < 1e-5);

    sender.through(Samples(512), {512}, {{60, true, 0}});
    sender.reset();
    CHECK_THAT(frequency_in(sender.through(Samples(4800))), WithinAbs(1173, 0.5));
}

TEST_CASE("the Sender steps through the tones") {
    Plugin sender{"tone-sender"};
    sender.set("Mode", "Step");
    sender.set("Step time", "0.08");
    sender.prepare({});
    const Samples expected = traffic(1.5_s, 80_ms);
    const Samples output = sender.through(Samples(expected.size()));
    CHECK(largest_difference(std::span{output}.subspan(100), std::span{expected}.subspan(100)) < 1e-5);
}

TEST_CASE("the Sender's line-up sequence is the command's") {
    const Shell shell;
    shell.ok("natlock lineup send --level -12 --encoding f32 -o lineup.wav");
    const Samples expected = shell.read_audio("lineup.wav");
    Plugin sender{"tone-sender"};
    sender.set("Mode", "Line-up");
    sender.set("Level", "-12");
    sender.prepare({});
    CHECK(largest_difference(sender.through(Samples(expected.size())), expected) < reading_error);
}

TEST_CASE("Step waits on Normal for the transport, and then keeps to the timeline") {
    const bool once = GENERATE(false, true);
    Plugin sender{"tone-sender", once ? Plugin::Way::direct : Plugin::Way::vst3};
    sender.set("Mode", "Step");
    sender.set("Step time", "0.5");
    sender.prepare({});
    const auto check_next = [&](Command tone) {
        CHECK_THAT(frequency_in(sender.through(Samples(samples_in(0.5_s)))), WithinAbs(frequency_of(tone).value(), 1));
    };
    sender.move_transport(false, 0, once);
    sender.through(Samples(777));
    check_next(Command::normal);
    check_next(Command::normal);
    sender.move_transport(true, once ? -to_samples(0.5_s, test_rate) : 0, once);
    if (once) { // JUCE's VST3 wrapper hides a pre-roll
        check_next(Command::normal);
    }
    check_next(Command::fast_retard);
    check_next(Command::retard);
    sender.move_transport(true, to_samples(7_s, test_rate), once);
    check_next(Command::fast_advance);
    check_next(Command::test);
    sender.move_transport(false, to_samples(8_s, test_rate), once);
    check_next(Command::normal);
}

TEST_CASE("an export from the start holds a whole line-up sequence, whatever went before") {
    const bool was_rolling = GENERATE(false, true);
    Plugin sender{"tone-sender"};
    sender.set("Mode", "Line-up");
    sender.prepare({});
    sender.move_transport(was_rolling, 100'000);
    sender.through(Samples(samples_in(3.3_s)));
    sender.move_transport(true, 0);
    const Shell shell;
    shell.write_audio("export.wav", sender.through(Samples(samples_in(24_s))), test_rate.value());
    CHECK(field(shell.ok("natlock lineup measure export.wav --json"), "verdict") == "pass");
}

TEST_CASE("the Equaliser's latency is where its output is") {
    const double rate = GENERATE(44100, 48000, 96000, 192000);
    Plugin equaliser{"line-equaliser"};
    equaliser.prepare({.rate = rate});
    Samples impulse(4096);
    impulse[0] = 1;
    const Samples output = equaliser.through(impulse);
    CHECK(eventually([&] { return equaliser.latency() == static_cast<std::size_t>(std::lround(rate / 1000)); }));
    CHECK_THAT(static_cast<double>(std::max_element(output.begin(), output.end()) - output.begin()),
               WithinAbs(static_cast<double>(equaliser.latency()), 1));
}

TEST_CASE("the Equaliser learns 15 dB of tilt from traffic, wherever its knobs are, and keeps it in its state") {
    const auto [gain, slope] = GENERATE(table<std::string, std::string>({{"0", "0"}, {"6", "0"}, {"-40", "-30"}}));
    CAPTURE(gain, slope);
    Plugin simulator{"line-simulator"};
    Plugin learner{"line-equaliser"};
    simulator.set("Tilt", "15");
    simulator.set("Loss", "10");
    learner.set("Gain", gain);
    learner.set("Slope", slope);
    learner.set("Learn", "On");
    simulator.prepare({});
    learner.prepare({});
    learner.through(simulator.through(traffic(6_s, 200_ms)));
    learner.set("Learn", "Off");
    learner.through(Samples(512));

    Plugin restored{"line-equaliser"};
    restored.restore(learner.state());
    restored.prepare({});
    for (const Command tone : all_tones) {
        const Samples output = restored.through(simulator.through(sine(frequency_of(tone), 0.2_s)));
        CHECK_THAT(20 * std::log10(peak(std::span{output}.subspan(4800))), WithinAbs(-18, 0.25));
    }
    restored.set("Gain", std::to_string(std::stoi(gain) + 3));
    const Samples raised = restored.through(simulator.through(sine(1173_Hz, 0.2_s)));
    CHECK_THAT(20 * std::log10(peak(std::span{raised}.subspan(4800))), WithinAbs(-15, 0.25));
}

TEST_CASE("the Monitor hears the chosen channel, keeps to its threshold, and leaves no note hanging") {
    Plugin monitor{"tone-monitor"};
    monitor.prepare({.channels = 2});
    const auto hear = [&] {
        Channels audio{sine(frequency_of(Command::retard), 0.3_s), sine(frequency_of(Command::advance), 0.3_s)};
        std::string heard;
        for (const Note& note : monitor.run(audio)) {
            heard += (note.on ? "+" : "-") + std::to_string(note.number);
        }
        return heard;
    };
    CHECK(hear() == "+61");
    monitor.set("Channel", "Right");
    CHECK(hear() == "-61+65");
    monitor.bypass(true);
    CHECK(hear() == "-65");
    monitor.bypass(false);
    CHECK(hear() == "+65");
    monitor.set("Threshold", "-12");
    CHECK_THAT(hear(), Catch::Matchers::StartsWith("-65"));
    CHECK(hear().empty());
}
