#include "commands/decode/decode.hpp"

#include "cli/card_options.hpp"
#include "commands/decode/channel_decoder.hpp"
#include "commands/live/outage_alarm.hpp"
#include "commands/live/screen.hpp"
#include "io/audio/live_recorder.hpp"
#include "io/system/output_file.hpp"
#include "report/terminal.hpp"
#include "report/tuning_warnings.hpp"

#include <fmt/format.h>

#include <deque>

namespace natlock::app {
namespace {

constexpr Seconds meter_interval = 200_ms;
constexpr std::size_t changes_shown = 5;

std::string meters(int channel, const Decoder& decoder) {
    const std::string start = fmt::format(" Ch {:<2} {:<14}", channel + 1, name_of(decoder.command()));
    const std::optional<ToneReading> tone = decoder.reading();
    if (!tone) {
        return start;
    }
    return fmt::format("{}  level {:5.1f} dBFS   error {:+5.1f} Hz   S/N {:3.0f} dB", start, tone->level.value(),
                       (tone->frequency - frequency_of(decoder.command())).value(), tone->signal_to_noise.value());
}

/// The decoder's display: eight lamps and three meters for each channel, and the last few changes.
class LampDisplay {
public:
    /// `channels` count from 0. `recording` is a path, or empty.
    LampDisplay(const SoundCard& card, const std::vector<int>& channels, std::string recording)
        : card_{card}, channels_{channels}, recording_{std::move(recording)}, changes_(changes_shown) {}

    /// `index` is a place in `channels`.
    void add(std::size_t index, const ToneChange& change, const RecordingClock& clock) {
        changes_.pop_back();
        changes_.push_front(fmt::format(" Ch {:<2} {:<14}  at {}", channels_[index] + 1, name_of(change.command),
                                        clock(to_seconds(change.start_sample, card_.rate()), 3)));
        due_ = {};
    }

    /// Draws a change at once, and the meters slowly enough to be read. False once q has been pressed.
    bool update(std::span<const ChannelDecoder> decoders) {
        if (card_.elapsed() < due_) {
            return true;
        }
        due_ = card_.elapsed() + meter_interval;
        std::vector<std::string> lines = lamp_names();
        lines.insert(lines.begin(), {card_heading("Decoder", card_), ""});
        for (std::size_t index = 0; index < decoders.size(); ++index) {
            const Decoder& decoder = decoders[index].decoder();
            lines.insert(lines.end(), {lamps(decoder.command()), meters(channels_[index], decoder)});
        }
        lines.insert(lines.end(), {"", styled(" Last changes", Style::dim)});
        lines.insert(lines.end(), changes_.begin(), changes_.end());
        lines.push_back(
            styled(recording_.empty() ? " q: quit" : " q: quit   recording to " + printable(recording_), Style::dim));
        screen_.draw(lines);
        return !is_quit(keyboard_.key());
    }

private:
    const SoundCard& card_;
    std::vector<int> channels_;
    std::string recording_;
    std::deque<std::string> changes_;
    Seconds due_;
    Keyboard keyboard_;
    Screen screen_;
};

} // namespace

void decode_card(const DecodeSettings& settings, const std::optional<EqualiserDesign>& design) {
    SoundCard card{input_card(settings.card, settings.input.raw),
                   {.client = "natlock-decode", .inputs = settings.input.channel.value_or(CardUse::all)}};
    const std::vector<int> channels = chosen_channels(settings.input.channel, card.inputs(), card.name());
    const double speed = settings.input.speed.value_or(1);
    if (card.rate() / speed < lowest_sample_rate || card.rate() / speed > highest_sample_rate) {
        throw Failure{fmt::format("--speed {} cannot be corrected on a card at {} Hz: give --rate 48000", speed,
                                  card.rate().value())};
    }
    std::optional<LiveRecorder> recording;
    if (!settings.recording.empty()) {
        const OutputFile results{"-", {settings.recording}}; // refuses `--record a.wav > a.wav`
        recording.emplace(RecordingPlan{
            settings.recording,
            AudioFormat{card.rate(), static_cast<int>(channels.size()), settings.encoding.value_or(Encoding::s16)},
            {settings.input.equaliser},
            settings.seconds,
            settings.split});
    }
    std::vector<ChannelDecoder> decoders;
    while (decoders.size() < channels.size()) {
        decoders.emplace_back(card.rate() / speed, settings.input.decoder, design);
    }

    std::optional<LampDisplay> display;
    if (settings.format == SpanFormat::text && output_is_terminal()) {
        display.emplace(card, channels, settings.recording);
    }
    // A card may take seconds to start, so the clock is read when the first samples come.
    RecordingClock clock{std::nullopt};
    std::optional<SpanPrinter> printer;
    const auto start = [&] {
        const TimeOfDay first_sample = TimeOfDay::now() + -card.elapsed();
        clock = RecordingClock{first_sample};
        printer.emplace(settings.format, card.rate(), channels.size() > 1, clock,
                        display ? TextRows::none : TextRows::changes);
        if (recording) {
            recording->set_start(first_sample);
        }
    };
    OutageAlarm alarm{channels, card.rate(), clock};
    // If the terminal or the pipe closes, the recording is still finished. If the rows' disk fills, the rest goes on.
    std::exception_ptr output_failure;
    card.run(settings.seconds, {}, [&] {
        if (!printer && card.elapsed() == 0_s) {
            return !display || display->update(decoders);
        }
        if (!printer) {
            start();
        }
        if (recording && card.in_gap()) {
            recording->skip(std::ssize(card.heard(channels.front())));
        }
        for (std::size_t i = 0; i < channels.size(); ++i) {
            if (recording && !card.in_gap()) {
                recording->write_channel(i, card.heard(channels[i]));
            }
            const auto on_change = [&](const ToneChange& change) {
                printer->add(channels[i], change);
                alarm.add(i, change);
                if (display) {
                    display->add(i, change, clock);
                }
            };
            const auto on_span = [&](const ToneSpan& span) { printer->add(channels[i], span); };
            if (card.in_gap()) {
                decoders[i].skip(std::ssize(card.heard(channels[i])), on_span, on_change);
                continue;
            }
            decoders[i].process(card.heard(channels[i]), on_change, on_span);
            alarm.update(i, decoders[i].decoder().command(), card.heard(channels[i]).size());
        }
        if (output_failure) {
            printer->drop_rows();
            return true;
        }
        try {
            printer->print_rows();
            flush_output();
            return !display || display->update(decoders);
        } catch (const Failure& failure) {
            output_failure = std::current_exception();
            if (failure.disk_full) {
                warn(fmt::format("{}. The rows stop at {}, and the job goes on without them", failure.what(),
                                 clock.iso(card.elapsed())));
            }
            return failure.disk_full;
        }
    });
    if (!printer) {
        start();
    }
    if (recording) {
        recording->finish();
    }
    if (output_failure) {
        std::rethrow_exception(output_failure);
    }
    std::vector<analysis::Mistuning> mistunings;
    for (std::size_t i = 0; i < channels.size(); ++i) {
        mistunings.push_back(decoders[i].finish([&](const ToneSpan& span) { printer->add(channels[i], span); },
                                                [&](const ToneChange& change) { printer->add(channels[i], change); }));
    }
    printer->finish();
    for (std::size_t i = 0; i < channels.size(); ++i) {
        const TuningContext context{fmt::format("channel {}", channels[i] + 1), card.rate(), card.rate(), speed,
                                    settings.input.decoder.threshold,           false};
        for (const std::string& warning : tuning_warnings(mistunings[i], context)) {
            warn(warning);
        }
    }
    conclude(card);
    if (recording) {
        recording->check();
    }
}

} // namespace natlock::app
