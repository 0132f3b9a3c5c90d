#include "commands/program.hpp"

#include "cli/audio_options.hpp"
#include "cli/card_options.hpp"
#include "cli/loop_options.hpp"
#include "cli/output_options.hpp"
#include "commands/live/loop_display.hpp"
#include "commands/live/reconnect.hpp"
#include "commands/live/screen.hpp"
#include "io/net/report_sender.hpp"
#include "report/terminal.hpp"

#include <natlock/live/ends.hpp>

#include <fmt/format.h>

namespace natlock::app {
namespace {

constexpr Seconds receipt_patience = 5_s;

struct SourceCommandSettings {
    CardChoice card;
    Address report_to;
    std::string key_file;
    int number = 1;
    int channel = 1;
    SourceSettings model;
    std::string equaliser;
    DecoderSettings decoder;
    std::optional<Seconds> seconds;
    bool json = false;
};

/// Why a mixing point might not answer. It never answers a report that it cannot authenticate.
std::string likely_causes(const SourceCommandSettings& settings, const ReportSender& sender) {
    const std::string_view key = sender.key_is_proven()      ? ""
                                 : settings.key_file.empty() ? ". If it has a key, give the same --key-file here"
                                                             : ". If it does, its key is probably different or missing";
    return fmt::format("check that a mixing point listens there, and has source {} free{}", settings.number, key);
}

std::vector<std::string> screen_notes(const live::SourceEnd& end, const Address& report_to) {
    const std::optional<ToneReading> tone = end.decoder().reading();
    const std::string address = printable(report_to.text());
    return {tone ? fmt::format("Tone at {:.1f} dBFS, {:.0f} dB above noise.", tone->level.value(),
                               tone->signal_to_noise.value())
                 : styled("No tone: running free.", Style::red),
            fmt::format("Oscillator {:+.1f} ppb.", end.source().oscillator_offset() / 1_ppb),
            end.unanswered() < receipt_patience
                ? fmt::format("Reporting to {}.", address)
                : styled(fmt::format("No answer from a mixing point at {}.", address), Style::red)};
}

void source(const SourceCommandSettings& settings) {
    const std::optional<EqualiserDesign> design = read_equaliser_option(settings.equaliser);
    const std::uint64_t run = unpredictable_number();
    ReportSender sender{run, read_key_file(settings.key_file)};
    UdpSocket socket{UdpSocket::Role::talk_to, settings.report_to};
    SoundCard card{settings.card,
                   {.client = "natlock-source", .inputs = settings.channel, .urgency = Urgency::in_loop}};
    std::optional<Equaliser> equaliser;
    if (design) {
        equaliser.emplace(card.rate(), *design);
    }
    live::SourceEnd end{settings.number, run, settings.model, card.rate(), settings.decoder};

    const auto take_datagram = [&] {
        const std::optional<Datagram> datagram = socket.receive();
        if (const std::optional<live::Receipt> receipt = datagram ? sender.receive(datagram->bytes) : std::nullopt) {
            end.receive(to_datagram(*receipt));
        }
        return datagram.has_value();
    };

    LoopDisplay display{"Source", card, settings.json};
    bool warned = false;
    card.run(settings.seconds, {}, [&] {
        const std::span<float> samples = card.heard(settings.channel - 1);
        if (equaliser) {
            equaliser->process(samples);
        }
        end.process(samples, [&](const live::PictureReport& report) { socket.send(sender.datagram_for(report)); });
        for (int count = 0; count < UdpSocket::most_at_once && take_datagram(); ++count) {
        }
        const bool unanswered = end.unanswered() >= receipt_patience;
        if (unanswered && !warned) {
            warn(fmt::format("no answer from {}: {}", settings.report_to.text(), likely_causes(settings, sender)));
        }
        warned = unanswered;
        return display.update({&end.status(), 1}, [&] { return screen_notes(end, settings.report_to); });
    });

    const ReportSender::Ignored& ignored = sender.ignored();
    if (settings.json) {
        std::vector<Json::Field> fields = loop_fields(end.status());
        fields.insert(fields.end(), {{"oscillator_ppb", Json{end.source().oscillator_offset() / 1_ppb, 3}},
                                     {"duration_s", Json{card.elapsed(), 3}},
                                     {"xruns", card.xruns()},
                                     {"gaps", card.gaps()},
                                     {"gap_s", Json{card.gap_time(), 3}}});
        fields.emplace_back(
            "ignored", Json::object({{"unauthenticated", ignored.unauthenticated}, {"replayed", ignored.replayed}}));
        print(Json::object(fields).line());
    } else {
        print('\n' + loop_summary(end.status()));
        if (!settings.key_file.empty()) {
            print(fmt::format("Datagrams ignored: {} unauthenticated, {} replayed.\n", ignored.unauthenticated,
                              ignored.replayed));
        }
    }
    conclude(card);
}

} // namespace

void add_source_command(CommandLine& program) {
    CommandLine& command = program.subcommand("source", "Be a picture source, steered by tones from a sound card");
    SourceCommandSettings& settings = command.runs(source);
    add_device_options(command, settings.card, "The sound card").required();
    add_reconnect_option(command, settings.card);
    add_address_option(command, "--report-to", settings.report_to, "Where the mixing point listens").required();
    add_key_file_option(command, settings.key_file);
    command.option("--source", settings.number, "Which of the mixing point's sources this is",
                   {{1, live::most_sources}});
    command.option("--channel", settings.channel, "The input channel that carries the tone", {{1, most_channels}});
    add_timing_error_option(command, settings.model.timing_error);
    add_phase_error_option(command, settings.model.phase_error);
    add_drift_option(command, settings.model.drift);
    add_equaliser_option(command, settings.equaliser);
    add_rate_option(command, settings.card.rate);
    add_threshold_option(command, settings.decoder.threshold);
    add_look_ahead_option(command, settings.decoder.look_ahead);
    add_seconds_option(command, settings.seconds, "Stop after this long (default: at Ctrl-C)");
    add_format_options(command, settings.json, "Write only a summary, in JSON, on exit");
    command.notes = "The drive unit, phase shifter and oscillator are modelled, and obey only the\n"
                    "tone. In place of vision, a UDP report of each picture goes to natlock\n"
                    "mixing-point.\n\n"
                    "Example:\n"
                    "  natlock source --device USB --report-to studio:4429 --timing-error 0.5ms\n";
}

} // namespace natlock::app
