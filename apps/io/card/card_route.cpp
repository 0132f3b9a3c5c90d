#include "io/card/card_route.hpp"

#include "io/system/alsa.hpp"
#include "io/system/jack.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace natlock::app {
namespace {

constexpr std::array card_rates{preferred_card_rate, 44.1_kHz, 96_kHz,    88.2_kHz, 32_kHz,     192_kHz,
                                176.4_kHz,           24_kHz,   22.05_kHz, 16_kHz,   11.025_kHz, 8_kHz};

std::vector<CardInfo> all_cards(const PortAudio& port_audio, const std::string& client) {
    std::vector<CardInfo> cards = port_audio.cards();
    std::ranges::move(list_jack_cards(client), std::back_inserter(cards));
    complete_list(cards);
    return cards;
}

/// Each direction of the plan that is used.
std::vector<std::pair<StreamSide*, Direction>> used_sides(StreamPlan& plan) {
    std::vector<std::pair<StreamSide*, Direction>> sides{{&plan.input, Direction::input},
                                                         {&plan.output, Direction::output}};
    std::erase_if(sides, [](const auto& side) { return side.first->channels == 0; });
    return sides;
}

/// If every card of the plan takes this rate, gives it to them with the channels that they have at it.
bool try_rate(const PortAudio& port_audio, StreamPlan& plan, Hertz rate, Resampling resampling) {
    StreamPlan tried = plan;
    for (const auto& [side, direction] : used_sides(tried)) {
        const std::vector<int> counts = port_audio.channel_counts(side->card, direction, rate, resampling);
        if (counts.empty()) {
            return false;
        }
        (direction == Direction::input ? side->card.inputs : side->card.outputs) = counts.back();
        side->card.rate = tried.rate = rate;
    }
    plan = tried;
    return true;
}

bool find_rate(const PortAudio& port_audio, StreamPlan& plan) {
    std::vector<Hertz> rates{card_rates.begin(), card_rates.end()};
    rates.insert(rates.begin() + 1, std::clamp(plan.card().rate, lowest_sample_rate, highest_sample_rate));
    return std::ranges::any_of(std::array{Resampling::refused, Resampling::allowed}, [&](Resampling resampling) {
        return std::ranges::any_of(rates, [&](Hertz rate) { return try_rate(port_audio, plan, rate, resampling); });
    });
}

} // namespace

CardRoute::CardRoute(const CardChoice& choice, const CardUse& use)
    : port_audio_{std::make_shared<PortAudio>()}, plan_{use.client, {{}, use.inputs},     {{}, use.outputs},
                                                        {},         choice.buffer_frames, use.urgency} {
    choose_cards(choice);
    if (plan_.card().system == jack_system) {
        port_audio_.reset();
    }
    choose_rate(choice.rate);
    for (const auto& [side, direction] : used_sides(plan_)) {
        const int present = side->card.channels(direction);
        side->channels = side->channels == CardUse::all ? present : side->channels;
        check_channel(side->card, direction, present, side->channels);
    }
}

void CardRoute::choose_cards(const CardChoice& choice) {
    const std::vector<CardInfo> cards = all_cards(*port_audio_, plan_.client);
    const bool both = plan_.input.channels != 0 && plan_.output.channels != 0 && !choice.send_device;
    for (const auto& [side, direction] : used_sides(plan_)) {
        const std::string device = direction == Direction::output && choice.send_device
                                       ? *choice.send_device
                                       : choice.device.value_or("default");
        const std::optional<CardInfo> named = is_alsa_name(device) ? find_alsa_card(device) : std::nullopt;
        side->card = named ? *named : choose_card(cards, device, direction, both);
        check_channel(side->card, direction, side->card.channels(direction), 1);
    }
    if (plan_.output.channels != 0 && plan_.input.channels != 0 &&
        plan_.input.card.system != plan_.output.card.system) {
        throw Failure{fmt::format("'{}' is on {} and '{}' on {}: choose two devices of one system",
                                  plan_.input.card.name, plan_.input.card.system, plan_.output.card.name,
                                  plan_.output.card.system)};
    }
}

void CardRoute::choose_rate(const std::optional<Hertz>& wanted) {
    if (!port_audio_) {
        plan_.rate = wanted.value_or(std::clamp(plan_.card().rate, lowest_sample_rate, highest_sample_rate));
        if (plan_.rate != plan_.card().rate) {
            throw Failure{wrong_rate_text(plan_.card(), plan_.rate)};
        }
        return;
    }
    if (wanted && try_rate(*port_audio_, plan_, *wanted, Resampling::allowed)) {
        return;
    }
    if (!find_rate(*port_audio_, plan_)) {
        const bool two = plan_.output.channels != 0 && plan_.card().name != plan_.output.card.name;
        throw Failure{
            two ? fmt::format("'{}' and '{}' have no sample rate in common", plan_.card().name, plan_.output.card.name)
                : fmt::format("'{}' takes none of the usual sample rates: give its own with --rate",
                              plan_.card().name)};
    }
    if (wanted) {
        const bool input_refuses =
            plan_.input.channels != 0 &&
            port_audio_->channel_counts(plan_.input.card, Direction::input, *wanted, Resampling::allowed).empty();
        throw Failure{wrong_rate_text(input_refuses ? plan_.input.card : plan_.output.card, *wanted)};
    }
}

void CardRoute::need_outputs(int channels) {
    check_channel(plan_.output.card, Direction::output, plan_.output.card.outputs, channels);
    plan_.output.channels = std::max(plan_.output.channels, channels);
}

std::unique_ptr<CardStream> CardRoute::open(std::shared_ptr<CardExchange> exchange) const {
    if (!port_audio_) {
        return open_jack_stream(plan_, std::move(exchange));
    }
    StreamPlan plan = plan_;
    for (const auto& [side, direction] : used_sides(plan)) {
        const std::vector<int> counts =
            port_audio_->channel_counts(side->card, direction, plan.rate, Resampling::allowed);
        if (counts.empty()) {
            throw Failure{wrong_rate_text(side->card, plan.rate)};
        }
        check_channel(side->card, direction, counts.back(), side->channels);
        side->channels = channels_to_open(counts, direction, side->channels);
    }
    exchange->set_card_channels(static_cast<std::size_t>(plan.input.channels),
                                static_cast<std::size_t>(plan.output.channels));
    return port_audio_->open(plan, std::move(exchange));
}

std::unique_ptr<CardStream> CardRoute::open_again(std::shared_ptr<CardExchange> exchange) const {
    if (port_audio_) {
        port_audio_->look_again_for(plan_.card());
    }
    return open(std::move(exchange));
}

bool CardRoute::is_present() const {
    if (!port_audio_) {
        return false; // a stream of JACK ends only when its ports or its server go
    }
    try {
        port_audio_->look_again_for(plan_.card());
        StreamPlan plan = plan_;
        return try_rate(*port_audio_, plan, plan.rate, Resampling::allowed);
    } catch (const Failure&) {
        return false;
    }
}

std::vector<CardInfo> survey_cards() {
    const PortAudio port_audio;
    std::vector<CardInfo> cards = all_cards(port_audio, "natlock-devices");
    for (CardInfo& card : cards) {
        for (const Direction direction : {Direction::input, Direction::output}) {
            StreamPlan plan;
            StreamSide& side = direction == Direction::input ? plan.input : plan.output;
            side = {card, card.channels(direction)};
            try {
                if (card.system != jack_system && side.channels > 0 && find_rate(port_audio, plan)) {
                    card = side.card;
                }
            } catch (const CardAbsent&) {
                (direction == Direction::input ? card.inputs : card.outputs) = 0;
            } catch (const Failure&) {
                // Its use would be refused with the reason. Meanwhile PortAudio's figures are all that there is.
            }
        }
    }
    return cards;
}

} // namespace natlock::app
