#include "io/card/card_list.hpp"

#include "io/errors.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <vector>

namespace natlock::app {

const char* const no_card_advice =
    "no sound card found: plug one in or start a sound server (JACK, PulseAudio, PipeWire), close any program that "
    "holds the card, and check that you are in the audio group";

namespace {

std::string listed(const std::vector<const CardInfo*>& cards) {
    std::string text;
    for (const CardInfo* card : cards) {
        text += fmt::format("{}{} '{}'", text.empty() ? "" : ", ", card->number, card->name);
    }
    return text;
}

void check_side(const CardInfo& card, std::string_view kind, int present, int wanted) {
    if (present == 0 && wanted > 0) {
        throw Failure{fmt::format("'{}' has no {}s, or another program holds them: choose a card from "
                                  "'natlock devices'",
                                  card.name, kind)};
    }
    if (present < wanted) {
        throw Failure{fmt::format("there is no {} channel {}: '{}' has {}", kind, wanted, card.name, present)};
    }
}

} // namespace

void check_channels(const CardInfo& card, int inputs, int outputs) {
    check_side(card, "input", card.inputs, inputs);
    check_side(card, "output", card.outputs, outputs);
}

const CardInfo& choose_card(std::span<const CardInfo> cards, const std::string& device, int inputs, int outputs) {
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
    find([&](const CardInfo& card) { return lower_case(card.name) == wanted; });
    find([&](const CardInfo& card) {
        return wanted == "default" && (inputs > 0 ? card.default_input : card.default_output);
    });
    // A number that has left the list must not pick another card by the digits in its name.
    find([&](const CardInfo& card) { return !is_number && lower_case(card.name).find(wanted) != std::string::npos; });

    if (found.empty()) {
        find([](const CardInfo&) { return true; });
        throw Failure{fmt::format("no sound card matches '{}': choose from {} (a card that another program holds is "
                                  "not listed)",
                                  device, listed(found))};
    }
    const auto unsuitable = [&](const CardInfo* card) {
        return (inputs > 0 && card->inputs == 0) || (outputs > 0 && card->outputs == 0);
    };
    if (!std::all_of(found.begin(), found.end(), unsuitable)) {
        std::erase_if(found, unsuitable);
        if (found.size() > 1) {
            throw Failure{
                fmt::format("'{}' matches more than one sound card: give the number of {}", device, listed(found))};
        }
    }
    const CardInfo& card = *found.front();
    check_channels(card, inputs, outputs);
    return card;
}

} // namespace natlock::app
