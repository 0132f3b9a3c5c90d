#include "io/card/card_list.hpp"

#include "io/errors.hpp"
#include "io/system/system.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <functional>
#include <vector>

namespace natlock::app {
namespace {

std::string listed(const std::vector<const CardInfo*>& cards) {
    std::string text;
    for (const CardInfo* card : cards) {
        text += fmt::format("{}{} '{}'", text.empty() ? "" : ", ", card->number, card->name);
    }
    return text;
}

} // namespace

void complete_list(std::span<CardInfo> cards) {
    int number = 0;
    for (CardInfo& card : cards) {
        card.number = ++number;
    }
    for (const auto& [is_default, channels] : {std::pair{&CardInfo::default_input, &CardInfo::inputs},
                                               std::pair{&CardInfo::default_output, &CardInfo::outputs}}) {
        const auto first = std::ranges::find_if(
            cards, [](int count) { return count > 0; }, channels);
        if (first != cards.end() && std::ranges::none_of(cards, is_default)) {
            (*first).*is_default = true;
        }
    }
}

bool is_alsa_name(const std::string& device) {
    const std::size_t colon = device.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_");
    return colon > 0 && colon != std::string::npos && device[colon] == ':' && colon + 1 < device.size() &&
           device[colon + 1] != ' ';
}

void check_channel(const CardInfo& card, Direction direction, int present, int wanted) {
    const char* kind = direction == Direction::input ? "input" : "output";
    if (present == 0) {
        throw Failure{fmt::format("'{}' has no {}s, or another program holds them: choose a card from "
                                  "'natlock devices'",
                                  card.name, kind)};
    }
    if (present < wanted) {
        throw Failure{fmt::format("there is no {} channel {}: '{}' has {}", kind, wanted, card.name, present)};
    }
}

int channels_to_open(std::span<const int> accepted, Direction direction, int wanted) {
    // A surround card copies its front pair to the outputs that are left closed.
    constexpr int most_surround_channels = 8;
    if (direction == Direction::output && accepted.back() <= most_surround_channels) {
        return accepted.back();
    }
    // A single channel goes to both sides of a pair, or comes from both.
    const auto enough = std::ranges::lower_bound(accepted, std::max(wanted, 2));
    return enough == accepted.end() ? accepted.back() : *enough;
}

int unmixed_channels(std::span<const std::string> positions) {
    static constexpr std::array<std::string_view, 8> alsa_order{
        "front-left", "front-right", "rear-left", "rear-right", "front-center", "lfe", "side-left", "side-right"};
    for (const std::size_t count : {8U, 6U, 5U, 4U, 2U}) { // the layouts that ALSA has
        const auto stream = std::span{alsa_order}.first(count);
        const auto is_present = [&](std::string_view name) { return std::ranges::count(positions, name) == 1; };
        // The server fills any other position from its neighbours.
        const auto is_unmixed = [&](const std::string& name) {
            return std::ranges::count(stream, name) > 0 || name == "lfe" || name.starts_with("aux");
        };
        if (std::ranges::all_of(stream, is_present) && std::ranges::all_of(positions, is_unmixed)) {
            return static_cast<int>(count);
        }
    }
    return 0;
}

std::string busy_text(const CardInfo& card) {
    return fmt::format("'{}' is busy: close the program that is using it, or share it through the sound server with "
                       "--device default",
                       card.name);
}

std::string wrong_rate_text(const CardInfo& card, Hertz rate) {
    return fmt::format("'{}' will not run at {} Hz: {}", card.name, rate.value(),
                       rate == card.rate ? "try another --rate, such as 48000 or 44100"
                                         : fmt::format("leave out --rate to use its own {} Hz", card.rate.value()));
}

const CardInfo& choose_card(std::span<const CardInfo> cards, const std::string& device, Direction direction,
                            bool both) {
    if (cards.empty()) {
        throw Failure{no_card_advice};
    }
    const std::string wanted = lower_case(trimmed(device));
    const bool is_number = wanted.find_first_not_of("0123456789") == std::string::npos;
    std::vector<const CardInfo*> found;
    const auto find = [&](const std::function<bool(const CardInfo&)>& matches) {
        if (found.empty()) {
            for (const CardInfo& card : cards) {
                if (matches(card)) {
                    found.push_back(&card);
                }
            }
        }
    };
    find([&](const CardInfo& card) { return std::to_string(card.number) == wanted; });
    find([&](const CardInfo& card) {
        return wanted == "default" && (direction == Direction::input ? card.default_input : card.default_output);
    });
    find([&](const CardInfo& card) { return lower_case(card.name) == wanted; });
    // A number that has left the list must not pick another card by the digits in its name.
    find([&](const CardInfo& card) { return !is_number && lower_case(card.name).find(wanted) != std::string::npos; });

    if (found.empty()) {
        find([](const CardInfo&) { return true; });
        throw Failure{fmt::format("no sound card matches '{}': choose from {} (a card that another program holds is "
                                  "not listed)",
                                  device, listed(found))};
    }
    const auto prefer = [&](const auto& suits) {
        if (std::ranges::any_of(found, suits)) {
            std::erase_if(found, std::not_fn(suits));
        }
    };
    prefer([&](const CardInfo* card) { return card->channels(direction) > 0; });
    prefer([&](const CardInfo* card) { return both && card->inputs > 0 && card->outputs > 0; });
    check_channel(*found.front(), direction, found.front()->channels(direction), 1);
    if (found.size() > 1) {
        throw Failure{
            fmt::format("'{}' matches more than one sound card: give the number of {}", device, listed(found))};
    }
    return *found.front();
}

} // namespace natlock::app
