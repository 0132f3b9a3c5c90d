#include "commands/decode/listen.hpp"

#include "cli/card_options.hpp"
#include "commands/decode/channel_decoder.hpp"
#include "commands/decode/lamp_panel.hpp"
#include "commands/live/card_status.hpp"
#include "io/audio/audio_writer.hpp"
#include "io/system/output_file.hpp"
#include "report/terminal.hpp"

namespace natlock::app {
namespace {

void record_heard(SoundCard& card, const std::vector<int>& channels, AudioWriter& writer) {
    std::vector<float> frames(card.heard(0).size() * channels.size());
    for (std::size_t index = 0; index < channels.size(); ++index) {
        const std::span<const float> samples = card.heard(channels[index]);
        for (std::size_t frame = 0; frame < samples.size(); ++frame) {
            frames[frame * channels.size() + index] = samples[frame];
        }
    }
    writer.write(frames);
}

} // namespace

void decode_card(const DecodeSettings& settings, const std::optional<EqualiserDesign>& design) {
    SoundCard card{input_card(settings.card, settings.raw),
                   {.client = "natlock-decode", .inputs = settings.channel.value_or(CardUse::all)}};
    const std::vector<int> channels = chosen_channels(settings.channel, card.inputs(), card.name());
    std::optional<AudioWriter> recording;
    if (!settings.recording.empty()) {
        const OutputFile results{"-", {settings.recording}}; // refuses `--record a.wav > a.wav`
        recording.emplace(
            settings.recording,
            AudioFormat{card.rate(), static_cast<int>(channels.size()), settings.encoding.value_or(Encoding::s16)},
            std::vector{settings.equaliser}, settings.seconds);
    }
    std::vector<ChannelDecoder> decoders;
    while (decoders.size() < channels.size()) {
        decoders.emplace_back(card.rate(), settings.decoder, design);
    }

    std::optional<LampPanel> panel;
    if (settings.format == SpanFormat::text && output_is_terminal()) {
        panel.emplace(card, channels, settings.recording);
    }
    SpanPrinter printer{settings.format, card.rate(), channels.size() > 1, panel ? TextRows::none : TextRows::changes};
    // If the terminal or the pipe closes, the recording is still finished.
    std::exception_ptr output_failure;
    card.run(settings.seconds, {}, [&] {
        if (recording) {
            record_heard(card, channels, *recording);
        }
        for (std::size_t i = 0; i < channels.size(); ++i) {
            const auto on_change = [&](const ToneChange& change) {
                printer.add(channels[i], change);
                if (panel) {
                    panel->add(i, change);
                }
            };
            decoders[i].process(card.heard(channels[i]), on_change,
                                [&](const ToneSpan& span) { printer.add(channels[i], span); });
        }
        try {
            printer.print_rows();
            flush_output();
            return !panel || panel->update(decoders);
        } catch (const Failure&) {
            output_failure = std::current_exception();
            return false;
        }
    });
    if (recording) {
        recording->commit();
    }
    if (output_failure) {
        std::rethrow_exception(output_failure);
    }
    for (std::size_t i = 0; i < channels.size(); ++i) {
        decoders[i].finish([&](const ToneSpan& span) { printer.add(channels[i], span); });
    }
    printer.finish();
    conclude(card);
}

} // namespace natlock::app
