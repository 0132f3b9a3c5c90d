#include "commands/live/card_lineup.hpp"

#include "commands/live/play.hpp"
#include "report/terminal.hpp"

#include <algorithm>
#include <utility>

namespace natlock::app {
namespace {

/// A sound server may lose the start of a new stream.
constexpr Seconds lineup_lead_in = 0.5_s;
constexpr Seconds longest_round_trip = 3_s;
/// Once one channel has given its sequence, the others have this long to give theirs.
constexpr Seconds channel_grace = 0.5_s;

/// The lead-in, and then the sequence.
Signal after_lead_in(LineupSender& sender, Hertz rate) {
    return
        [&sender, left = static_cast<std::size_t>(to_samples(lineup_lead_in, rate))](std::span<float> samples) mutable {
            const std::size_t silent = std::min(left, samples.size());
            left -= silent;
            std::fill_n(samples.begin(), silent, 0.0F);
            sender.process(samples.subspan(silent));
        };
}

} // namespace

void send_lineup(SoundCard& card, std::optional<int> channel, Dbfs level) {
    LineupSender sender{card.rate(), level};
    play(card, {after_lead_in(sender, card.rate())}, channel,
         lineup_lead_in + to_seconds(sender.length(), card.rate()));
}

std::vector<MeasuredLine> measure_card(SoundCard& card, const std::vector<int>& channels, Dbfs level,
                                       std::optional<Seconds> length, std::optional<int> loop_from,
                                       LiveRecorder* recording) {
    const Hertz rate = card.rate();
    std::vector<LineupMeter> meters;
    while (meters.size() < channels.size()) {
        meters.emplace_back(rate, level);
    }
    LineupSender sender{rate, level};
    const Seconds sending = lineup_lead_in + to_seconds(sender.length(), rate);
    std::optional<Seconds> end = loop_from ? std::optional{sending + longest_round_trip} : std::nullopt;

    std::optional<Progress> progress;
    std::string_view stage;
    std::optional<TimeOfDay> start_time;
    card.run(length, loop_from ? route({after_lead_in(sender, rate)}, loop_from, card.outputs()) : nullptr, [&] {
        if (!start_time && card.elapsed() > 0_s) {
            start_time = TimeOfDay::now() + -card.elapsed();
            if (recording != nullptr) {
                recording->set_start(*start_time);
            }
        }
        bool hearing = false;
        for (std::size_t i = 0; i < channels.size(); ++i) {
            if (recording != nullptr) {
                recording->write_channel(i, card.heard(channels[i]));
            }
            if (meters[i].process(card.heard(channels[i]))) {
                end = card.elapsed() + channel_grace;
            }
            hearing = hearing || meters[i].hearing_sequence();
        }
        const std::string_view now = loop_from ? "measuring round the loop"
                                     : hearing || end
                                         ? "measuring the sequence"
                                         : "waiting for the sequence (after tones switched by hand, Ctrl-C)";
        if (std::exchange(stage, now) != now || !progress) {
            progress.emplace(stage, loop_from ? std::optional{sending} : std::nullopt);
        }
        progress->update(card.elapsed());
        return !end || card.elapsed() < *end;
    });
    progress.reset();

    std::vector<MeasuredLine> lines;
    for (std::size_t i = 0; i < channels.size(); ++i) {
        MeasuredLine line{card.name(), channels[i] + 1, rate, meters[i].finish()};
        line.start_time = start_time;
        // One callback plays and hears the samples of the same number.
        if (const std::optional<SampleCount> start = line.measurement.start_sample;
            loop_from && start && line.measurement.whole) {
            line.round_trip = to_seconds(*start - to_samples(lineup_lead_in, rate), rate);
        }
        lines.push_back(std::move(line));
    }
    return lines;
}

} // namespace natlock::app
