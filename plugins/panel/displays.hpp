#pragma once

#include "panel/controls.hpp"

namespace natlock::plugins {

/// A figure behind glass, with its name and unit.
class Readout final : public Display {
public:
    Readout(std::string_view name, std::string_view unit, std::function<std::string()> value);
    void paint(juce::Graphics& g) override;

private:
    [[nodiscard]] std::string describe() const override { return value_() + " " + unit_; }

    std::string unit_;
    std::function<std::string()> value_;
};

/// A sentence or two behind glass.
class Message final : public Display {
public:
    Message(std::string_view title, std::function<std::string()> text) : Display{title}, text_{std::move(text)} {}
    void paint(juce::Graphics& g) override;

private:
    [[nodiscard]] std::string describe() const override { return text_(); }

    std::function<std::string()> text_;
};

/// A display of one command.
class CommandDisplay : public Display {
public:
    CommandDisplay(std::string_view title, std::function<Command()> command)
        : Display{title}, command_{std::move(command)} {}

protected:
    [[nodiscard]] Command command() const { return command_(); }

private:
    std::function<Command()> command_;
};

/// A row of eight lamps, one for each tone.
class ToneLamps final : public CommandDisplay {
public:
    using CommandDisplay::CommandDisplay;
    void paint(juce::Graphics& g) override;

private:
    [[nodiscard]] std::string describe() const override;
};

/// A′, R′, F′ and C′, each lit while it is away from 0 V.
class LogicLamps final : public CommandDisplay {
public:
    using CommandDisplay::CommandDisplay;
    void paint(juce::Graphics& g) override;

private:
    [[nodiscard]] std::string describe() const override;
};

} // namespace natlock::plugins
