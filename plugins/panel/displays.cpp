#include "panel/displays.hpp"

#include "common/titles.hpp"

#include <natlock/coder/logic.hpp>

namespace natlock::plugins {
namespace {

/// One of several equal columns with gaps between them.
Area column(Area area, std::size_t index, std::size_t count) {
    constexpr float gap = 6;
    const float pitch = (area.getWidth() + gap) / static_cast<float>(count);
    return area.withWidth(pitch - gap).translated(pitch * static_cast<float>(index), 0);
}

std::array<std::pair<std::string_view, Volts>, 4> wires_for(Command command) {
    const ErrorSignals signals = signals_for(command);
    return {{{"A′", signals.advance}, {"R′", signals.retard}, {"F′", signals.fast}, {"C′", signals.colour}}};
}

} // namespace

Readout::Readout(std::string_view name, std::string_view unit, std::function<std::string()> value)
    : Display{name}, unit_{unit}, value_{std::move(value)} {}

void Readout::paint(juce::Graphics& g) {
    draw_glass(g, area());
    Area inside = area().reduced(9, 5);
    write(g, capitals(getTitle().toStdString()), inside.removeFromTop(14), {11, paints::dim, Type::plain, Align::left});
    const float unit_width = unit_.empty() ? 0 : width_of(unit_, 12) + 6;
    write(g, unit_, inside.removeFromRight(unit_width).withTrimmedTop(7),
          {12, paints::white, Type::plain, Align::right});
    write(g, value_(), inside, {24, paints::amber, Type::figures, Align::right});
}

void Message::paint(juce::Graphics& g) {
    draw_glass(g, area());
    write(g, text_(), area().reduced(10, 4), {13, paints::white, Type::plain, Align::centredLeft});
}

std::string ToneLamps::describe() const {
    return title_of(name_of(command()));
}

void ToneLamps::paint(juce::Graphics& g) {
    const Command lit = command();
    for (const Command tone : all_tones) {
        Area lamp = column(area(), index_of(tone), tone_count);
        const juce::Colour lettering = draw_lamp(g, lamp, tone == lit);
        lamp.reduce(3, 5);
        write(g, figure(frequency_of(tone).value(), 0) + " Hz", lamp.removeFromBottom(14), {12, lettering});
        std::string name = capitals(title_of(name_of(tone)));
        std::replace(name.begin(), name.end(), ' ', '\n');
        write(g, name, lamp, {13, lettering, Type::bold});
    }
}

std::string LogicLamps::describe() const {
    std::string text;
    for (const auto& [name, volts] : wires_for(command())) {
        text += (text.empty() ? "" : ", ") + std::string{name} + " " + figure(volts.value(), 0) + " V";
    }
    return text;
}

void LogicLamps::paint(juce::Graphics& g) {
    const auto wires = wires_for(command());
    for (std::size_t index = 0; index < wires.size(); ++index) {
        const auto& [name, volts] = wires[index];
        Area lamp = column(area(), index, wires.size());
        const juce::Colour lettering = draw_lamp(g, lamp, volts != 0_V);
        lamp.reduce(3, 6);
        write(g, figure(volts.value(), 0) + " V", lamp.removeFromBottom(15), {13, lettering});
        write(g, name, lamp, {18, lettering, Type::bold});
    }
}

} // namespace natlock::plugins
