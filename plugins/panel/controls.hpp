#pragma once

#include "panel/look.hpp"
#include "panel/notice.hpp"

namespace natlock::plugins {

/// A part of a panel that follows the instrument. It asks; the audio thread never calls it.
class Live {
public:
    virtual ~Live() = default;
    virtual void refresh() = 0;
};

/// Anything turned. The arrow keys step it (finely with Shift), Page Up and Page Down go faster, Home and End go to
/// the ends, and Delete or a double click puts it back.
class Dial : public juce::Slider, public Live {
public:
    void refresh() override;
    bool keyPressed(const juce::KeyPress& key) override;
    void mouseDoubleClick(const juce::MouseEvent& event) override;
    juce::String getTextFromValue(double position) override;

protected:
    /// `sweep` is the angle from end to end, in radians.
    Dial(Parameter& parameter, SliderStyle style, float sweep);

    [[nodiscard]] virtual int shown_position() const { return parameter_.setting().position(); }
    [[nodiscard]] float angle_at(double position);
    void draw_cap(juce::Graphics& g, juce::Point<float> centre, float radius);
    [[nodiscard]] Parameter& parameter() const { return parameter_; }

private:
    void valueChanged() override { parameter_.move_to(juce::roundToInt(getValue())); }
    void startedDragging() override { parameter_.beginChangeGesture(); }
    void stoppedDragging() override { parameter_.endChangeGesture(); }
    void focusGained(FocusChangeType /*cause*/) override { repaint(); }
    void focusLost(FocusChangeType /*cause*/) override { repaint(); }

    Parameter& parameter_;
};

/// A number, with its name above and its value below. A digit, Enter or a click on the value starts typing.
/// What is typed wrongly changes nothing, and the range is shown for a moment.
class Knob final : public Dial {
public:
    /// `preset_value` is for a setting that can be left to the preset.
    explicit Knob(Parameter& parameter, std::function<double()> preset_value = {});

    void refresh() override;
    void paint(juce::Graphics& g) override;
    bool keyPressed(const juce::KeyPress& key) override;
    juce::String getTextFromValue(double position) override;
    double getValueFromText(const juce::String& text) override;

private:
    [[nodiscard]] int shown_position() const override;
    void lookAndFeelChanged() override;

    [[nodiscard]] juce::Label* text_box() const;

    std::function<double()> preset_value_;
    juce::String text_;
    Notice refusal_;
};

/// A switch with a legend at each position. The number keys turn it too.
class RotarySwitch final : public Dial {
public:
    RotarySwitch(Parameter& parameter, std::vector<std::string> small_print);

    void paint(juce::Graphics& g) override;
    bool keyPressed(const juce::KeyPress& key) override;
    /// Turns to the position that a number key stands for. Gives false for any other key.
    bool take_number(const juce::KeyPress& key);
    void mouseDoubleClick(const juce::MouseEvent& /*event*/) override {}

private:
    std::vector<std::string> small_print_;
};

/// A push button, worked by Space or Enter. One that stays down is lit while it does.
class Key final : public juce::Button, public Live {
public:
    Key(std::string_view legend, std::function<void()> action);
    /// An on-off switch.
    explicit Key(Parameter& parameter);
    /// One of an interlocked set.
    Key(Parameter& parameter, int position);

    void refresh() override;
    bool keyPressed(const juce::KeyPress& key) override;

private:
    void paintButton(juce::Graphics& g, bool over, bool down) override;

    std::function<bool()> is_lit_;
};

/// Something to read. It is drawn again when its description, which screen readers get, changes.
class Display : public juce::Component, public Live {
public:
    explicit Display(std::string_view title);
    void refresh() override;

protected:
    [[nodiscard]] virtual std::string describe() const = 0;
    [[nodiscard]] Area area() const { return getLocalBounds().toFloat(); }
};

} // namespace natlock::plugins
