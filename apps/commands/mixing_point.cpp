#include "commands/program.hpp"

#include "cli/audio_options.hpp"
#include "cli/card_options.hpp"
#include "cli/loop_options.hpp"
#include "cli/output_options.hpp"
#include "commands/live/loop_display.hpp"
#include "commands/live/mixing_channel.hpp"
#include "commands/live/play.hpp"
#include "commands/live/reconnect.hpp"
#include "commands/live/screen.hpp"
#include "io/net/report_receiver.hpp"
#include "report/terminal.hpp"

#include <fmt/format.h>

#include <deque>

namespace natlock::app {
namespace {

struct MixingPointSettings {
    CardChoice card;
    Address listen;
    std::string key_file;
    int sources = 1;
    int channel = 1;
    ControllerKind controller = ControllerKind::predictive;
    Dbfs level = line_up_level;
    std::optional<Seconds> seconds;
    bool json = false;
};

std::vector<std::string> ignored_lines(const ReportReceiver::Ignored& ignored, bool has_key) {
    std::vector lines{fmt::format("Datagrams ignored: {} malformed, {} stray, {} rival, {} stale{}", ignored.malformed,
                                  ignored.stray, ignored.rival, ignored.stale, has_key ? ',' : '.')};
    if (has_key) {
        lines.push_back(fmt::format("  {} unauthenticated, {} replayed, {} unchallenged.", ignored.unauthenticated,
                                    ignored.replayed, ignored.unchallenged));
    }
    return lines;
}

void print_summary(const std::vector<live::LoopStatus>& loops, const ReportReceiver::Ignored& ignored,
                   const SoundCard& card, bool json) {
    if (json) {
        std::vector<Json> sources;
        sources.reserve(loops.size());
        for (const live::LoopStatus& loop : loops) {
            std::vector<Json::Field> fields = loop_fields(loop);
            fields.emplace_back("delay_too_long", loop.delay_too_long);
            sources.push_back(Json::object(fields));
        }
        print(Json::object({{"duration_s", Json{card.elapsed(), 3}},
                            {"xruns", card.xruns()},
                            {"gaps", card.gaps()},
                            {"gap_s", Json{card.gap_time(), 3}},
                            {"sources", sources},
                            {"ignored", Json::object({{"malformed", ignored.malformed},
                                                      {"stray", ignored.stray},
                                                      {"rival", ignored.rival},
                                                      {"stale", ignored.stale},
                                                      {"unauthenticated", ignored.unauthenticated},
                                                      {"replayed", ignored.replayed},
                                                      {"unchallenged", ignored.unchallenged}})}})
                  .line());
        return;
    }
    print("\n");
    for (const live::LoopStatus& loop : loops) {
        print(loop_summary(loop));
    }
}

void mixing_point(const MixingPointSettings& settings) {
    const std::optional<SharedKey> key = read_key_file(settings.key_file);
    if (const std::optional<std::string> warning = listening_warning(settings.listen, key.has_value())) {
        warn(*warning);
    }
    UdpSocket socket{UdpSocket::Role::listen_at, settings.listen};
    SoundCard card{settings.card,
                   {.client = "natlock-mixing-point", .outputs = settings.channel + settings.sources - 1}};
    ReportReceiver receiver{settings.sources, unpredictable_number(), key};
    std::deque<MixingChannel> channels;
    std::vector<Signal> tones;
    for (int source = 1; source <= settings.sources; ++source) {
        MixingChannel& channel = channels.emplace_back(source, settings.controller, card.rate(), settings.level);
        tones.emplace_back([&channel](std::span<float> samples) { channel.process(samples); });
    }

    std::vector<live::LoopStatus> loops(channels.size());
    const auto take_datagram = [&] {
        const std::optional<Datagram> datagram = socket.receive();
        if (!datagram) {
            return false;
        }
        const ReportReceiver::Outcome outcome = receiver.receive(*datagram, card.elapsed());
        if (outcome.report) {
            channels[static_cast<std::size_t>(outcome.report->source - 1)].offer(*outcome.report);
        }
        if (!outcome.answer.empty()) {
            socket.send(outcome.answer);
        }
        if (!outcome.advice.empty()) {
            warn(outcome.advice);
        }
        return true;
    };
    const auto notes = [&] {
        std::vector<std::string> lines = ignored_lines(receiver.ignored(), key.has_value());
        lines.insert(lines.begin(),
                     fmt::format("Listening at {}, with {} key.", printable(settings.listen.text()), key ? "a" : "no"));
        return lines;
    };

    LoopDisplay display{"Mixing point", card, settings.json};
    card.run(settings.seconds, route(std::move(tones), settings.channel, card.outputs()), [&] {
        for (int count = 0; count < UdpSocket::most_at_once && take_datagram(); ++count) {
        }
        for (std::size_t index = 0; index < channels.size(); ++index) {
            loops[index] = channels[index].status();
            receiver.set_loop_delay(index, loops[index].loop_delay);
        }
        return display.update(loops, notes);
    });
    print_summary(loops, receiver.ignored(), card, settings.json);
    if (!settings.json && !display.has_screen()) {
        for (const std::string& line : ignored_lines(receiver.ignored(), key.has_value())) {
            print(line + '\n');
        }
    }
    conclude(card);
}

} // namespace

void add_mixing_point_command(CommandLine& program) {
    CommandLine& command = program.subcommand("mixing-point", "Steer live sources, with tones from a sound card");
    MixingPointSettings& settings = command.runs(mixing_point);
    add_device_options(command, settings.card, "The sound card").required();
    add_reconnect_option(command, settings.card);
    add_address_option(command, "--listen", settings.listen,
                       "Where picture reports arrive; 0.0.0.0 takes them from other machines");
    add_key_file_option(command, settings.key_file);
    command.option("--sources", settings.sources, "How many sources to steer, one output channel each",
                   {{1, live::most_sources}});
    command.option("--channel", settings.channel, "The output channel of source 1; the others follow",
                   {{1, most_channels}});
    add_controller_option(command, settings.controller);
    add_rate_option(command, settings.card.rate);
    add_level_option(command, settings.level);
    add_seconds_option(command, settings.seconds, "Stop after this long (default: at Ctrl-C)");
    add_format_options(command, settings.json, "Write only a summary, in JSON, on exit");
    command.notes = "Each source runs natlock source, which hears the tone and reports its picture\n"
                    "timing over UDP. Without --key-file, anyone who can reach the port can steer\n"
                    "the sources.\n\n"
                    "Example:\n"
                    "  natlock mixing-point --device USB --listen 0.0.0.0:4429 --key-file loop.key\n";
}

} // namespace natlock::app
