#include "commands/program.hpp"

#include "cli/audio_options.hpp"
#include "cli/card_options.hpp"
#include "cli/loop_options.hpp"
#include "cli/output_options.hpp"
#include "commands/live/loop_display.hpp"
#include "commands/live/mixing_channel.hpp"
#include "commands/live/play.hpp"
#include "commands/live/screen.hpp"
#include "io/net/udp_socket.hpp"
#include "report/terminal.hpp"

#include <fmt/format.h>

#include <deque>

namespace natlock::app {
namespace {

constexpr std::int64_t reports_per_receipt = 10;
/// A flood of datagrams must not keep the program from its card and its keys.
constexpr int most_datagrams_at_once = 1000;

struct MixingPointSettings {
    CardChoice card;
    Address listen;
    int sources = 1;
    int channel = 1;
    ControllerKind controller = ControllerKind::predictive;
    Dbfs level = line_up_level;
    std::optional<Seconds> seconds;
    bool json = false;
};

std::string ignored_text(const live::ReportGate::Ignored& ignored) {
    return fmt::format("Datagrams ignored: {} malformed, {} stray, {} rival, {} stale.", ignored.malformed,
                       ignored.stray, ignored.rival, ignored.stale);
}

void print_summary(const std::vector<live::LoopStatus>& loops, const live::ReportGate::Ignored& ignored,
                   const SoundCard& card, bool json, bool after_screen) {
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
                            {"sources", sources},
                            {"ignored", Json::object({{"malformed", ignored.malformed},
                                                      {"stray", ignored.stray},
                                                      {"rival", ignored.rival},
                                                      {"stale", ignored.stale}})}})
                  .line());
        return;
    }
    print("\n");
    for (const live::LoopStatus& loop : loops) {
        print(loop_summary(loop));
    }
    if (!after_screen) {
        print(ignored_text(ignored) + '\n');
    }
}

void mixing_point(const MixingPointSettings& settings) {
    UdpSocket socket{UdpSocket::Role::listen_at, settings.listen};
    SoundCard card{settings.card,
                   {.client = "natlock-mixing-point", .outputs = settings.channel + settings.sources - 1}};
    live::ReportGate gate{settings.sources};
    std::deque<MixingChannel> channels;
    std::vector<Signal> tones;
    for (int source = 1; source <= settings.sources; ++source) {
        MixingChannel& channel = channels.emplace_back(source, settings.controller, card.rate(), settings.level);
        tones.emplace_back([&channel](std::span<float> samples) { channel.process(samples); });
    }

    std::vector<live::LoopStatus> loops(channels.size());
    std::vector<std::int64_t> reports(channels.size());
    const auto take_datagram = [&] {
        const std::optional<Datagram> datagram = socket.receive();
        if (const auto report =
                datagram ? gate.admit(datagram->bytes, datagram->sender.text(), card.elapsed()) : std::nullopt) {
            const auto index = static_cast<std::size_t>(report->source - 1);
            channels[index].offer(*report);
            if (reports[index]++ % reports_per_receipt == 0) {
                socket.send(to_datagram(live::Receipt{report->source, report->run, loops[index].loop_delay}));
            }
        }
        return datagram.has_value();
    };
    const auto notes = [&] {
        return std::vector{fmt::format("Listening at {}.", printable(settings.listen.text())),
                           ignored_text(gate.ignored())};
    };

    LoopDisplay display{"Mixing point", card, settings.json};
    card.run(settings.seconds, route(std::move(tones), settings.channel, card.outputs()), [&] {
        for (int count = 0; count < most_datagrams_at_once && take_datagram(); ++count) {
        }
        for (std::size_t index = 0; index < channels.size(); ++index) {
            loops[index] = channels[index].status();
        }
        return display.update(loops, notes);
    });
    print_summary(loops, gate.ignored(), card, settings.json, display.has_screen());
    conclude(card);
}

} // namespace

void add_mixing_point_command(CommandLine& program) {
    CommandLine& command = program.subcommand("mixing-point", "Steer live sources, with tones from a sound card");
    MixingPointSettings& settings = command.runs(mixing_point);
    add_device_options(command, settings.card, "The sound card").required();
    add_address_option(command, "--listen", settings.listen,
                       "Where picture reports arrive; 0.0.0.0 takes them from other machines");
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
                    "timing over UDP. Reports are not authenticated: listen only on a network that\n"
                    "you trust.\n\n"
                    "Example:\n"
                    "  natlock mixing-point --device USB --listen 0.0.0.0:4429 --sources 2\n";
}

} // namespace natlock::app
