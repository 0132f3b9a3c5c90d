#pragma once

#include "panel/panel.hpp"

namespace natlock::plugins {

/// A plugin's window: its panel, scaled to fit and kept up to date.
class Editor final : public juce::AudioProcessorEditor, private juce::Timer {
public:
    Editor(Processor& owner, std::unique_ptr<Panel> panel)
        : AudioProcessorEditor{owner}, zoom_{owner.zoom}, panel_{std::move(panel)} {
        setLookAndFeel(&look_);
        addAndMakeVisible(*panel_);
        const auto size_at = [this](double percent) { return (panel_->getLocalBounds() * (percent / 100)); };
        const auto size = size_at(zoom_.value());
        const auto least = size_at(zoom_.scale().lowest);
        const auto most = size_at(zoom_.scale().highest);
        setSize(size.getWidth(), size.getHeight());
        setResizable(true, true);
        setResizeLimits(least.getWidth(), least.getHeight(), most.getWidth(), most.getHeight());
        getConstrainer()->setFixedAspectRatio(panel_->getLocalBounds().toDouble().getAspectRatio());
        panel_->refresh();
        startTimerHz(25);
    }
    ~Editor() override { setLookAndFeel(nullptr); }

    void paint(juce::Graphics& g) override { g.fillAll(paints::ink); }

    void resized() override {
        // Some hosts ignore the aspect ratio.
        const auto fit = juce::RectanglePlacement{}.getTransformToFit(panel_->getLocalBounds().toFloat(),
                                                                      getLocalBounds().toFloat());
        if (!fit.isSingularity()) {
            panel_->setTransform(fit);
            zoom_.move_to(zoom_.position_of_value(100.0 * fit.mat00));
        }
    }

private:
    void timerCallback() override {
        panel_->refresh();
        // On Windows JUCE paints at the screen's vertical blank. With none, as under Wine, old readings would stay up.
        if (juce::ComponentPeer* const peer = getPeer()) {
            peer->performAnyPendingRepaintsNow();
        }
    }

    Setting& zoom_;
    Look look_;
    std::unique_ptr<Panel> panel_;
};

} // namespace natlock::plugins
