#pragma once

#include "common/parameter.hpp"

#include <natlock/coder/command.hpp>

namespace natlock::plugins {

using Area = juce::Rectangle<float>;
using Align = juce::Justification;

/// Black lettering on a grey panel, and light traces behind dark glass. Hue never carries a meaning by itself.
namespace paints {
inline const juce::Colour face{0xffd3d4cd};
inline const juce::Colour ink{0xff1b1e21};
inline const juce::Colour faint_ink{0xff505558};
inline const juce::Colour focus{0xff0b57c2};
inline const juce::Colour glass{0xff0f1517};
inline const juce::Colour graticule{0xff2a3639};
inline const juce::Colour dim{0xff93a3a4};
inline const juce::Colour white{0xffe9efed};
inline const juce::Colour amber{0xffffbe45};
inline const juce::Colour blue{0xff62b8e8};
} // namespace paints

enum class Type { plain, bold, figures };

struct Pen {
    float size;
    juce::Colour colour;
    Type type = Type::plain;
    Align align = Align::centred;
};

juce::Font font(float size, Type type = Type::plain);
float width_of(std::string_view text, float size, Type type = Type::plain);
/// Text that is too long for one line is wrapped, if the area is tall enough, and then cut short.
void write(juce::Graphics& g, std::string_view text, Area area, const Pen& pen);
std::string capitals(std::string_view text);
/// As number_text(), or no_figure if it is not finite.
std::string figure(double value, int decimals, bool with_plus = false);
/// What stands in place of a figure that cannot be measured.
inline constexpr std::string_view no_figure = "–";

void draw_glass(juce::Graphics& g, Area area);
/// A lit lamp is light with dark lettering, and an unlit one is the reverse. Gives the colour for the lettering.
juce::Colour draw_lamp(juce::Graphics& g, Area area, bool lit);
/// A line of a scale or a trace, as a row of dashes.
void draw_dashes(juce::Graphics& g, const juce::Path& path, float thickness);

/// Colours and type for the parts that JUCE draws: text boxes, menus and dialogues.
class Look final : public juce::LookAndFeel_V4 {
public:
    Look();

    juce::Font getLabelFont(juce::Label& label) override;
    void drawLabel(juce::Graphics& g, juce::Label& label) override;
    void drawCornerResizer(juce::Graphics& g, int width, int height, bool over, bool dragging) override;
};

} // namespace natlock::plugins
