#include "panel/look.hpp"

#include <natlock/internal/number_text.hpp>

namespace natlock::plugins {
namespace {

bool is_knob_text(const juce::Label& label) {
    return dynamic_cast<juce::Slider*>(label.getParentComponent()) != nullptr;
}

template <class... Arguments>
juce::Font make_font(const Arguments&... arguments) {
#if JUCE_MAJOR_VERSION >= 8
    // JUCE 7's metrics, so that a panel looks the same with either.
    return juce::FontOptions{arguments...}.withMetricsKind(juce::TypefaceMetricsKind::legacy);
#else
    return {arguments...};
#endif
}

} // namespace

juce::Font font(float size, Type type) {
    static const bool has_dejavu = juce::Font::findAllTypefaceNames().contains("DejaVu Sans Mono");
    if (type == Type::figures) {
        return has_dejavu ? make_font("DejaVu Sans Mono", "Book", size)
                          : make_font(juce::Font::getDefaultMonospacedFontName(), size, juce::Font::plain);
    }
    return has_dejavu ? make_font("DejaVu Sans", type == Type::bold ? "Bold" : "Book", size)
                      : make_font(size, type == Type::bold ? juce::Font::bold : juce::Font::plain);
}

float width_of(std::string_view text, float size, Type type) {
    juce::GlyphArrangement glyphs;
    glyphs.addLineOfText(font(size, type), utf8(text), 0, 0);
    return glyphs.getBoundingBox(0, -1, true).getWidth();
}

void write(juce::Graphics& g, std::string_view text, Area area, const Pen& pen) {
    g.setColour(pen.colour);
    g.setFont(font(pen.size, pen.type));
    g.drawFittedText(utf8(text), area.toNearestInt(), pen.align,
                     std::max(1, static_cast<int>(area.getHeight() / pen.size)), 1.0F);
}

std::string capitals(std::string_view text) {
    return utf8(text).toUpperCase().toStdString();
}

std::string figure(double value, int decimals, bool with_plus) {
    return std::isfinite(value) ? number_text(value, decimals, with_plus) : std::string{no_figure};
}

void draw_glass(juce::Graphics& g, Area area) {
    g.setColour(juce::Colours::white.withAlpha(0.7F));
    g.fillRoundedRectangle(area.withTrimmedTop(2), 4);
    g.setColour(paints::glass);
    g.fillRoundedRectangle(area.withTrimmedBottom(1), 4);
}

juce::Colour draw_lamp(juce::Graphics& g, Area area, bool lit) {
    g.setColour(paints::glass);
    g.fillRoundedRectangle(area, 4);
    const Area lens = area.reduced(2);
    const juce::Colour middle{lit ? 0xffffecb0 : 0xff353b3d};
    const juce::Colour edge = lit ? paints::amber : juce::Colour{0xff23282a};
    g.setGradientFill({middle, lens.getCentre(), edge, lens.getTopLeft(), true});
    g.fillRoundedRectangle(lens, 2.5F);
    return lit ? paints::ink : juce::Colour{0xffa5b0b0};
}

void draw_dashes(juce::Graphics& g, const juce::Path& path, float thickness) {
    constexpr std::array pattern{5.0F, 4.0F};
    juce::Path dashes;
    juce::PathStrokeType{thickness}.createDashedStroke(dashes, path, pattern.data(), pattern.size());
    g.fillPath(dashes);
}

Look::Look()
    : LookAndFeel_V4{{paints::face, paints::white, paints::white, paints::faint_ink, paints::ink, paints::amber,
                      paints::ink, paints::amber, paints::ink}} {
    setColour(juce::Slider::textBoxTextColourId, paints::amber);
    setColour(juce::Slider::textBoxBackgroundColourId, paints::glass);
    setColour(juce::Slider::textBoxHighlightColourId, paints::focus);
    setColour(juce::Label::textWhenEditingColourId, paints::white);
    setColour(juce::CaretComponent::caretColourId, paints::blue);
}

juce::Font Look::getLabelFont(juce::Label& label) {
    return is_knob_text(label) ? font(13, Type::figures) : label.getFont();
}

void Look::drawLabel(juce::Graphics& g, juce::Label& label) {
    if (!is_knob_text(label)) {
        LookAndFeel_V4::drawLabel(g, label);
        return;
    }
    const Area area = label.getLocalBounds().toFloat();
    draw_glass(g, area);
    if (!label.isBeingEdited()) {
        write(g, label.getText().toStdString(), area, {13, label.findColour(juce::Label::textColourId), Type::figures});
    }
}

void Look::drawCornerResizer(juce::Graphics& g, int width, int height, bool /*over*/, bool /*dragging*/) {
    const Area area{static_cast<float>(width), static_cast<float>(height)};
    g.setColour(paints::faint_ink);
    for (const float length : {5.0F, 9.0F}) {
        g.drawLine(area.getRight() - length - 2, area.getBottom() - 2, area.getRight() - 2,
                   area.getBottom() - length - 2);
    }
}

} // namespace natlock::plugins
