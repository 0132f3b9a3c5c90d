#include "commands/live/play.hpp"

#include "commands/live/screen.hpp"
#include "io/audio/audio_writer.hpp"
#include "report/terminal.hpp"

#include <natlock/coder/encoder.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <atomic>

namespace natlock::app {
namespace {

std::optional<Command> command_for_key(char key) {
    if (key >= '1' && key <= '8') {
        return all_tones[static_cast<std::size_t>(key - '1')];
    }
    if (key == '0') {
        return Command::no_tone;
    }
    return key == ' ' ? std::optional{Command::normal} : std::nullopt;
}

std::vector<std::string> switch_screen(const SoundCard& card, Command command, Dbfs level) {
    std::vector<std::string> lines = lamp_names();
    lines.insert(lines.begin(), {card_heading("Tone switch", card), ""});
    std::string keys;
    for (const Command tone : all_tones) {
        keys += lamp_cell(std::to_string(index_of(tone) + 1));
    }
    const std::string sending =
        command == Command::no_tone
            ? "no-tone"
            : fmt::format("{}  {:.3f} Hz  {:.1f} dBFS", name_of(command), frequency_of(command).value(), level.value());
    lines.insert(lines.end(), {lamps(command), keys, "", " Sending " + sending,
                               styled(" 1 to 8: tone   space: normal   0: silence   q: quit", Style::dim)});
    return lines;
}

} // namespace

void ToneOutput::add_to(CommandLine& command) {
    command.option("-o,--output", path, "The audio file to write (- for standard output)");
    add_device_options(command, card, "Play to a sound card");
    add_channel_option(command, channel, "The card's output channel (default 1)");
    add_rate_option(command, card.rate);
    add_level_option(command, level);
    add_encoding_option(command, encoding);
}

void ToneOutput::check() const {
    require_file_or_device(path, "-o FILE", card);
    if (card.device && encoding) {
        throw UsageError{"--encoding goes with -o"};
    }
    if (!card.device && channel != 1) {
        throw UsageError{"--channel goes with --device"};
    }
}

void ToneOutput::write(const std::vector<Signal>& signals, SampleCount length, const std::string& input) const {
    const AudioFormat format{file_rate(), static_cast<int>(signals.size()), encoding.value_or(Encoding::s16)};
    AudioWriter writer{path, format, {input}, to_seconds(length, format.rate)};
    Progress progress{"encoding", to_seconds(length, format.rate)};
    std::vector<float> samples(16384 / signals.size());
    for (SampleCount done = 0; done < length; done += std::ssize(samples)) {
        samples.resize(std::min(samples.size(), static_cast<std::size_t>(length - done)));
        for (std::size_t index = 0; index < signals.size(); ++index) {
            signals[index](samples);
            writer.write_channel(index, samples);
        }
        progress.update(to_seconds(done, format.rate));
    }
    writer.commit();
}

Renderer route(std::vector<Signal> signals, std::optional<int> first, int outputs) {
    return [signals = std::move(signals), first, width = static_cast<std::size_t>(outputs)](std::span<float> frames) {
        std::array<float, 256> block{};
        while (!frames.empty()) {
            const auto samples = std::span{block}.first(std::min(block.size(), frames.size() / width));
            for (std::size_t signal = 0; signal < signals.size(); ++signal) {
                signals[signal](samples);
                const std::size_t channel = static_cast<std::size_t>(first.value_or(1) - 1) + signal;
                for (std::size_t i = 0; i < samples.size(); ++i) {
                    std::fill_n(&frames[i * width + channel], first ? 1 : width, samples[i]);
                }
            }
            frames = frames.subspan(samples.size() * width);
        }
    };
}

void play(SoundCard& card, std::vector<Signal> signals, std::optional<int> first, Seconds length) {
    Progress progress{"playing to " + card.name(), length};
    card.run(length, route(std::move(signals), first, card.outputs()), [&] {
        progress.update(card.elapsed());
        return true;
    });
    progress.clear();
    conclude(card);
}

void run_tone_switch(SoundCard& card, std::optional<int> channel, Command start, Dbfs level,
                     std::optional<Seconds> length) {
    Encoder encoder{card.rate(), level};
    std::atomic<Command> selected{start};
    const auto signal = [&](std::span<float> samples) {
        encoder.select(selected);
        encoder.process(samples);
    };
    Keyboard keyboard;
    Screen screen;
    card.run(length, route({signal}, channel, card.outputs()), [&] {
        const char key = keyboard.key().value_or('\0');
        selected = command_for_key(key).value_or(selected);
        if (output_is_terminal()) {
            screen.draw(switch_screen(card, selected, level));
        }
        return !is_quit(key);
    });
    conclude(card);
}

} // namespace natlock::app
