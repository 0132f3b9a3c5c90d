#include "panel/controls.hpp"

namespace natlock::plugins {
namespace {

constexpr float turn = juce::MathConstants<float>::twoPi;
constexpr int value_height = 22;
constexpr float name_height = 16;

void draw_tick(juce::Graphics& g, juce::Point<float> centre, float angle, float from, float to, float thickness) {
    g.drawLine({centre.getPointOnCircumference(from, angle), centre.getPointOnCircumference(to, angle)}, thickness);
}

Area circle(juce::Point<float> centre, float radius) {
    return Area{2 * radius, 2 * radius}.withCentre(centre);
}

bool starts_number(const juce::KeyPress& key) {
    const juce::String starts{"0123456789+-.,"};
    return starts.containsChar(key.getTextCharacter()) ||
           starts.containsChar(static_cast<juce::juce_wchar>(key.getKeyCode()));
}

} // namespace

Dial::Dial(Parameter& parameter, SliderStyle style, float sweep) : Slider{style, NoTextBox}, parameter_{parameter} {
    const Setting& setting = parameter.setting();
    setTitle(utf8(setting.name()));
    setWantsKeyboardFocus(true);
    setRotaryParameters(turn - sweep / 2, turn + sweep / 2, true);
    setNormalisableRange({static_cast<double>(setting.first_number()), static_cast<double>(setting.last_position()), 1,
                          1 / setting.scale().taper});
}

void Dial::refresh() {
    setValue(shown_position(), juce::dontSendNotification);
}

bool Dial::keyPressed(const juce::KeyPress& key) {
    using juce::KeyPress;
    const Setting& setting = parameter_.setting();
    const int positions = setting.last_position();
    const int step = key.getModifiers().isShiftDown() || positions < 200 ? 1 : 10;
    const int leap = std::max(1, positions / 10);
    const int now = shown_position();
    const std::array<std::pair<int, int>, 8> moves{{{KeyPress::upKey, now + step},
                                                    {KeyPress::rightKey, now + step},
                                                    {KeyPress::downKey, now - step},
                                                    {KeyPress::leftKey, now - step},
                                                    {KeyPress::pageUpKey, now + leap},
                                                    {KeyPress::pageDownKey, now - leap},
                                                    {KeyPress::homeKey, 0},
                                                    {KeyPress::endKey, positions}}};
    for (const auto& [code, position] : moves) {
        if (key.isKeyCode(code)) {
            parameter_.click_to(std::max(position, setting.first_number()));
            return true;
        }
    }
    if (key == KeyPress::deleteKey || key == KeyPress::backspaceKey) {
        parameter_.click_to(setting.initial_position());
        return true;
    }
    return false;
}

void Dial::mouseDoubleClick(const juce::MouseEvent& /*event*/) {
    parameter_.click_to(parameter_.setting().initial_position());
}

juce::String Dial::getTextFromValue(double position) {
    return utf8(parameter_.setting().text_at(juce::roundToInt(position)));
}

float Dial::angle_at(double position) {
    const auto ends = getRotaryParameters();
    return juce::jmap(static_cast<float>(valueToProportionOfLength(position)), ends.startAngleRadians,
                      ends.endAngleRadians);
}

void Dial::draw_cap(juce::Graphics& g, juce::Point<float> centre, float radius) {
    const float angle = angle_at(getValue());
    for (const float spread : {3.0F, 2.0F, 1.0F}) {
        g.setColour(juce::Colours::black.withAlpha(0.1F));
        g.fillEllipse(circle(centre.translated(0, radius / 10), radius + spread - 1));
    }
    g.setColour(juce::Colour{0xff15181a});
    g.fillEllipse(circle(centre, radius));
    g.setColour(juce::Colour{0xff3c4144});
    constexpr int flutes = 24;
    for (int flute = 0; flute < flutes; ++flute) {
        draw_tick(g, centre, angle + turn * static_cast<float>(flute) / flutes, radius * 0.8F, radius * 0.97F,
                  radius / 16);
    }
    const Area top = circle(centre, radius * 0.76F);
    g.setGradientFill(
        {juce::Colour{0xff5a6064}, top.getTopLeft(), juce::Colour{0xff1f2325}, top.getBottomRight(), false});
    g.fillEllipse(top);
    g.setColour(juce::Colours::white);
    draw_tick(g, centre, angle, radius * 0.25F, radius * 0.98F, 1.5F + radius / 20);
    if (hasKeyboardFocus(false)) {
        g.setColour(paints::focus);
        g.drawRoundedRectangle(getLocalBounds().toFloat().reduced(1), 4, 2);
    }
}

Knob::Knob(Parameter& parameter, std::function<double()> preset_value)
    : Dial{parameter, RotaryHorizontalVerticalDrag, 0.75F * turn}, preset_value_{std::move(preset_value)} {
    setTextBoxStyle(TextBoxBelow, false, 85, value_height);
    setMouseDragSensitivity(300);
}

int Knob::shown_position() const {
    const Setting& setting = parameter().setting();
    return setting.own_value() ? setting.position()
                               : std::max(setting.position_of_value(preset_value_()), setting.first_number());
}

void Knob::lookAndFeelChanged() {
    Dial::lookAndFeelChanged(); // which makes a new text box
    juce::Label* const box = text_box();
    if (box == nullptr) {
        return;
    }
    box->setWantsKeyboardFocus(false); // or Tab would stop twice at each knob
    // The box may have been made under JUCE's own look, and these are what it hands to its editor.
    box->setColour(juce::Label::textWhenEditingColourId, paints::white);
    box->setColour(juce::Label::backgroundWhenEditingColourId, paints::glass);
    box->setColour(juce::TextEditor::highlightColourId, paints::focus);
    box->setColour(juce::TextEditor::highlightedTextColourId, paints::white);
    box->onEditorHide = [this] {
        if (hasKeyboardFocus(true)) { // JUCE would leave it with nothing, and every key dead
            grabKeyboardFocus();
        }
    };
}

juce::Label* Knob::text_box() const {
    return dynamic_cast<juce::Label*>(getChildComponent(0));
}

void Knob::refresh() {
    Dial::refresh();
    if (const juce::String text = getTextFromValue(getValue()); text != std::exchange(text_, text)) {
        setColour(textBoxTextColourId, parameter().setting().own_value() ? paints::amber : paints::dim);
        updateText();
    }
    if (const juce::String refusal = utf8(refusal_.text()); refusal != getDescription()) {
        setDescription(refusal);
        repaint();
    }
}

juce::String Knob::getTextFromValue(double position) {
    const Setting& setting = parameter().setting();
    const Setting::Scale& scale = setting.scale();
    const double value = setting.value_at(juce::roundToInt(position));
    const std::string text = value == scale.off ? "off"
                                                : figure(value, scale.decimals, scale.lowest < 0 && scale.highest > 0) +
                                                      (scale.unit.empty() ? "" : " " + scale.unit);
    return utf8(setting.own_value() ? text : "(" + text + ")");
}

double Knob::getValueFromText(const juce::String& text) {
    // The slider itself cannot reach "preset", nor tell the preset's value from the same value typed.
    const Setting& setting = parameter().setting();
    if (const auto position = setting.position_of_text(text.toStdString())) {
        parameter().click_to(*position);
        refusal_ = {};
    } else {
        const Setting::Scale& scale = setting.scale();
        const auto end = [&](double value) { return figure(value, value == std::round(value) ? 0 : scale.decimals); };
        refusal_.show("REFUSED\n" + end(scale.lowest) + " to " + end(scale.highest) + "\n" + scale.unit,
                      std::chrono::seconds{4});
    }
    Dial::refresh();
    return getValue();
}

bool Knob::keyPressed(const juce::KeyPress& key) {
    // A number typed here is meant for the knob. If it went on to the panel, its digits would turn the tone switch.
    if (starts_number(key)) {
        showTextBox();
        if (juce::TextEditor* const editor = text_box()->getCurrentTextEditor()) {
            editor->keyPressed(key);
        }
        return true;
    }
    if (key == juce::KeyPress::returnKey) {
        showTextBox();
        return true;
    }
    return Dial::keyPressed(key);
}

void Knob::paint(juce::Graphics& g) {
    Area area = getLocalBounds().withTrimmedBottom(value_height).toFloat().withTrimmedTop(2);
    write(g, capitals(parameter().setting().name()), area.removeFromTop(name_height), {11, paints::ink, Type::bold});
    if (getDescription().isNotEmpty()) {
        const Area lamp = area.reduced(2, 3);
        write(g, getDescription().toStdString(), lamp, {11.5F, draw_lamp(g, lamp, true), Type::bold});
        return;
    }
    const float radius = std::min(area.getWidth(), area.getHeight()) / 2 - 8;
    const auto centre = area.getCentre().translated(0, 1);
    g.setColour(paints::ink);
    for (int mark = 0; mark <= 10; ++mark) {
        draw_tick(g, centre, angle_at(proportionOfLengthToValue(mark / 10.0)), radius + 3,
                  radius + (mark % 5 == 0 ? 8.0F : 6.0F), mark % 5 == 0 ? 1.5F : 1.0F);
    }
    draw_cap(g, centre, radius);
}

RotarySwitch::RotarySwitch(Parameter& parameter, std::vector<std::string> small_print)
    : Dial{parameter, Rotary, turn * 7 / 9}, small_print_{std::move(small_print)} {}

bool RotarySwitch::take_number(const juce::KeyPress& key) {
    const int position = key.getKeyCode() - '1';
    if (position < 0 || position > parameter().setting().last_position()) {
        return false;
    }
    parameter().click_to(position);
    return true;
}

bool RotarySwitch::keyPressed(const juce::KeyPress& key) {
    return take_number(key) || Dial::keyPressed(key);
}

void RotarySwitch::paint(juce::Graphics& g) {
    const auto centre = getLocalBounds().toFloat().getCentre();
    const float radius = static_cast<float>(getHeight()) / 4;
    for (std::size_t index = 0; index < small_print_.size(); ++index) {
        const float angle = angle_at(static_cast<double>(index));
        const bool chosen = juce::roundToInt(getValue()) == static_cast<int>(index);
        const auto bend = centre.getPointOnCircumference(radius * 1.62F, angle);
        const float side = bend.x < centre.x ? -1 : 1;
        juce::Path leader;
        leader.startNewSubPath(centre.getPointOnCircumference(radius + 7, angle));
        leader.lineTo(bend);
        leader.lineTo(bend.translated(8 * side, 0));
        g.setColour(paints::ink);
        g.strokePath(leader, juce::PathStrokeType{chosen ? 3.0F : 1.2F});
        const Area legend = Area{120, 30}.withCentre(bend.translated(73 * side, 0));
        const Align align = side < 0 ? Align::centredRight : Align::centredLeft;
        write(g, capitals(parameter().setting().choices()[index].name), legend.withHeight(15),
              {12, paints::ink, Type::bold, align});
        write(g, small_print_[index], legend.withTrimmedTop(15), {12, paints::faint_ink, Type::plain, align});
    }
    draw_cap(g, centre, radius);
}

Key::Key(std::string_view legend, std::function<void()> action) : Button{utf8(legend)} {
    onClick = std::move(action);
}

Key::Key(Parameter& parameter)
    : Key{parameter.setting().name(), [&parameter] { parameter.click_to(parameter.setting().is_on() ? 0 : 1); }} {
    is_lit_ = [&parameter] { return parameter.setting().is_on(); };
    setToggleable(true);
}

Key::Key(Parameter& parameter, int position)
    : Key{parameter.setting().text_at(position), [&parameter, position] { parameter.click_to(position); }} {
    is_lit_ = [&parameter, position] { return parameter.setting().position() == position; };
    setToggleable(true);
}

void Key::refresh() {
    setToggleState(is_lit_ && is_lit_(), juce::dontSendNotification);
}

bool Key::keyPressed(const juce::KeyPress& key) {
    return Button::keyPressed(key == juce::KeyPress::spaceKey ? juce::KeyPress{juce::KeyPress::returnKey} : key);
}

void Key::paintButton(juce::Graphics& g, bool over, bool down) {
    const Area whole = getLocalBounds().toFloat();
    const Area well = whole.reduced(3);
    g.setColour(paints::ink);
    g.fillRoundedRectangle(well, 4);
    const bool lit = getToggleState();
    const Area cap = well.reduced(1).withTrimmedBottom(lit || down ? 0 : 2).withTrimmedTop(lit || down ? 2 : 0);
    const juce::Colour colour = (lit ? juce::Colour{0xffffd677} : juce::Colour{0xff4a5054}).brighter(over ? 0.1F : 0);
    g.setGradientFill({colour.brighter(0.12F), cap.getTopLeft(), colour.darker(0.15F), cap.getBottomLeft(), false});
    g.fillRoundedRectangle(cap, 3);
    write(g, capitals(getButtonText().toStdString()), cap.reduced(2, 0),
          {11, lit ? paints::ink : paints::white, Type::bold});
    if (hasKeyboardFocus(false)) {
        g.setColour(paints::focus);
        g.drawRoundedRectangle(whole.reduced(1), 6, 2);
    }
}

Display::Display(std::string_view title) {
    setTitle(utf8(title));
}

void Display::refresh() {
    if (const juce::String description = utf8(describe()); description != getDescription()) {
        setDescription(description);
        repaint();
    }
}

} // namespace natlock::plugins
