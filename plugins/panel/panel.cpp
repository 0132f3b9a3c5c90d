#include "panel/panel.hpp"

#include <fmt/format.h>

namespace natlock::plugins {
namespace {

constexpr float ear_width = 26;
constexpr float heading_height = 52;

void draw_screw(juce::Graphics& g, juce::Point<float> centre, float angle) {
    const Area head = Area{13, 13}.withCentre(centre);
    g.setColour(juce::Colours::black.withAlpha(0.55F));
    g.fillEllipse(head.expanded(1).translated(0, 0.5F));
    g.setGradientFill(
        {juce::Colour{0xfff4f4f0}, head.getTopLeft(), juce::Colour{0xff8b8e8c}, head.getBottomRight(), false});
    g.fillEllipse(head);
    g.setColour(paints::faint_ink);
    g.drawLine({centre.getPointOnCircumference(6, angle), centre.getPointOnCircumference(-6, angle)}, 1.8F);
}

/// What the host is doing with the plugin.
class Status final : public Display {
public:
    Status(const Processor& processor, const StallDetector& audio)
        : Display{"Status"}, processor_{processor}, audio_{audio} {}

    void paint(juce::Graphics& g) override {
        write(g, describe(), area(), {12, draw_lamp(g, area(), !trouble().empty()), Type::bold});
    }

private:
    [[nodiscard]] std::string trouble() const {
        return !audio_.running()            ? "NO AUDIO"
               : !processor_.working_rate() ? "NEEDS 8 TO 192 kHz"
               : processor_.is_bypassed()   ? "BYPASSED"
                                            : "";
    }
    [[nodiscard]] std::string describe() const override {
        return trouble().empty() ? fmt::format("RUNNING  {:g} kHz", processor_.working_rate().value_or(0_Hz) / 1_kHz)
                                 : trouble();
    }

    const Processor& processor_;
    const StallDetector& audio_;
};

} // namespace

/// All that never changes, kept as a picture.
class Panel::Plate final : public juce::Component {
public:
    Plate(std::string name, std::string_view purpose) : name_{std::move(name)}, purpose_{purpose} {
        setBufferedToImage(true);
        setOpaque(true);
        setAccessible(false);
    }

    void paint(juce::Graphics& g) override {
        Area area = getLocalBounds().toFloat();
        g.setGradientFill(
            {paints::face.brighter(0.2F), area.getTopLeft(), paints::face.darker(0.06F), area.getBottomLeft(), false});
        g.fillAll();
        float angle = 0;
        for (const Area ear : {area.removeFromLeft(ear_width), area.removeFromRight(ear_width)}) {
            g.setColour(juce::Colours::black.withAlpha(0.13F));
            g.fillRect(ear);
            g.drawRect(ear.expanded(0, 2));
            draw_screw(g, {ear.getCentreX(), 26}, angle += 0.7F);
            draw_screw(g, {ear.getCentreX(), ear.getBottom() - 26}, angle += 1.3F);
        }
        draw_heading(g, area.removeFromTop(heading_height));
        for (const auto& [title, place] : sections) {
            draw_section(g, title, place);
        }
    }

    std::vector<std::pair<std::string, Area>> sections;

private:
    void draw_heading(juce::Graphics& g, Area area) const {
        g.setColour(juce::Colour{0xff22303a});
        g.fillRect(area);
        g.setColour(paints::amber);
        g.fillRect(area.removeFromBottom(2));
        area.reduce(16, 0);
        // The mark: eight bars that rise like the tones.
        const Area mark = area.removeFromLeft(44).reduced(0, 14);
        for (const Command tone : all_tones) {
            const auto share = static_cast<float>(std::pow(frequency_of(tone) / frequency_of(Command::test), 2));
            g.fillRect(mark.withWidth(2)
                           .translated(4 * static_cast<float>(index_of(tone)), 0)
                           .withTrimmedTop(mark.getHeight() * (1 - share)));
        }
        const std::string make = name_.substr(0, name_.find(' '));
        const std::string model = name_.substr(make.size() + 1);
        write(g, make, area.removeFromLeft(106), {21, paints::white, Type::bold, Align::left});
        write(g, model, area.removeFromLeft(width_of(model, 21) + 18), {21, paints::white, Type::plain, Align::left});
        write(g, purpose_, area.withTrimmedTop(5), {12, paints::dim.brighter(0.3F), Type::plain, Align::left});
    }

    static void draw_section(juce::Graphics& g, const std::string& title, Area place) {
        const Area label{place.getX() + 10, place.getY() - 7, width_of(title, 11, Type::bold) + 14, 14};
        write(g, title, label, {11, paints::faint_ink, Type::bold});
        const juce::Graphics::ScopedSaveState saved{g};
        g.excludeClipRegion(label.toNearestInt());
        g.setColour(juce::Colours::white.withAlpha(0.7F));
        g.drawRoundedRectangle(place.reduced(0.5F).translated(0, 1), 5, 1);
        g.setColour(paints::ink.withAlpha(0.45F));
        g.drawRoundedRectangle(place.reduced(0.5F), 5, 1);
    }

    std::string name_;
    std::string purpose_;
};

Panel::Panel(Processor& processor, std::string_view purpose, int height)
    : processor_{processor}, plate_{std::make_unique<Plate>(capitals(processor.getName().toStdString()), purpose)} {
    setTitle(processor.getName());
    setFocusContainerType(FocusContainerType::keyboardFocusContainer);
    setSize(width, height);
    plate_->setBounds(getLocalBounds());
    addAndMakeVisible(*plate_);
    mount<Status>({708, 12, 150, 26}, processor, audio_);
}

Panel::~Panel() = default;

void Panel::refresh() {
    audio_.update(processor_.blocks_done());
    read_instrument();
    for (const auto& part : parts_) {
        part->refresh();
    }
}

void Panel::section(std::string_view title, Place place) {
    plate_->sections.emplace_back(capitals(title), place.toFloat());
}

void Panel::mount_keys(const Setting& setting, Place first, juce::Point<int> step) {
    for (int position = 0; position <= setting.last_position(); ++position) {
        mount<Key>(first + step * position, parameter(setting), position);
    }
}

} // namespace natlock::plugins
