#include "monitor/history_display.hpp"

#include "common/titles.hpp"
#include "monitor/history_text.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>

namespace natlock::plugins {
namespace {

constexpr std::size_t lanes = tone_count + 1;
constexpr int divisions = 10;

} // namespace

void HistoryDisplay::refresh() {
    Display::refresh();
    if (const std::pair now{record_.now, span_}; now != std::exchange(drawn_, now)) {
        repaint();
    }
}

std::string HistoryDisplay::describe() const {
    std::string latest;
    const auto& history = record_.history;
    for (std::size_t i = history.size() - std::min(history.size(), lanes); i < history.size(); ++i) {
        latest += (latest.empty() ? "" : ", ") + title_of(history[i].name());
    }
    return latest;
}

void HistoryDisplay::paint(juce::Graphics& g) {
    draw_glass(g, area());
    Area inside = area().reduced(10, 7);
    draw_list(g, inside.removeFromRight(256));
    draw_lanes(g, inside.withTrimmedRight(30));
}

void HistoryDisplay::draw_lanes(juce::Graphics& g, Area place) const {
    const Area names = place.removeFromLeft(96);
    const Area scale = place.removeFromBottom(15);
    const float pitch = place.getHeight() / lanes;
    const auto y_of = [&](Command command) {
        const std::size_t lane = command == Command::no_tone ? tone_count : tone_count - 1 - index_of(command);
        return std::round(place.getY() + pitch * (static_cast<float>(lane) + 0.5F));
    };
    const auto x_of = [&](Seconds time) {
        return place.getRight() - place.getWidth() * std::min(1.0F, static_cast<float>((record_.now - time) / span_));
    };
    for (std::size_t index = 0; index < lanes; ++index) {
        const auto command = static_cast<Command>(index);
        write(g, title_of(name_of(command)), {names.getX(), y_of(command) - 7, names.getWidth() - 6, 14},
              {11.5F, paints::dim, Type::plain, Align::right});
        g.setColour(paints::graticule);
        g.fillRect(place.getX(), y_of(command), place.getWidth(), 1.0F);
    }
    const bool stopped = record_.history.empty() || !record_.history.back().command;
    for (int mark = 0; mark <= divisions; ++mark) {
        const Seconds ago = span_ * mark / divisions;
        const float x = std::round(x_of(record_.now - ago));
        g.setColour(paints::graticule);
        g.fillRect(x, place.getY(), 1.0F, place.getHeight());
        if (mark % 2 == 0) {
            write(g, mark == 0 ? (stopped ? "stopped" : "now") : fmt::format("−{:g} s", ago.value()),
                  Area{60, 13}.withCentre({x, scale.getCentreY() + 2}), {11, paints::dim});
        }
    }
    Seconds end = record_.now;
    float next_y = 0; // of the later command that this one is joined to, if there is one
    for (auto entry = record_.history.rbegin(); entry != record_.history.rend() && record_.now - end < span_; ++entry) {
        if (!entry->command) { // a break, which takes up no length
            g.setColour(paints::blue);
            g.fillRect(x_of(entry->start) - 1, place.getY(), 2.0F, place.getHeight());
            next_y = 0;
            continue;
        }
        const float y = y_of(*entry->command);
        if (next_y > 0) {
            g.setColour(paints::amber.withAlpha(0.3F));
            g.fillRect(Area{{x_of(end) - 0.5F, y}, {x_of(end) + 0.5F, next_y}});
        }
        g.setColour(stopped ? paints::dim : entry->command == Command::no_tone ? paints::white : paints::amber);
        g.fillRect(x_of(entry->start), y - 3, std::max(1.0F, x_of(end) - x_of(entry->start)), 7.0F);
        end = entry->start;
        next_y = y;
    }
}

void HistoryDisplay::draw_list(juce::Graphics& g, Area place) const {
    const float pitch = place.getHeight() / (lanes + 1);
    const auto row = [&](std::string_view start, std::string_view name, std::string_view length, juce::Colour colour) {
        const Area line = place.removeFromTop(pitch);
        write(g, start, line, {11.5F, colour, Type::plain, Align::left});
        write(g, name, line.withTrimmedLeft(88), {11.5F, colour, Type::plain, Align::left});
        write(g, length, line, {11.5F, colour, Type::plain, Align::right});
    };
    row("TIME", "COMMAND", "LENGTH", paints::dim);
    Seconds end = record_.now;
    for (auto entry = record_.history.rbegin(); entry != record_.history.rend() && place.getHeight() > 1; ++entry) {
        row(time_of_day_text(entry->time), title_of(entry->name()),
            entry->command ? clock_text(end - entry->start) : "",
            entry == record_.history.rbegin() ? paints::amber : paints::white);
        end = entry->start;
    }
}

} // namespace natlock::plugins
