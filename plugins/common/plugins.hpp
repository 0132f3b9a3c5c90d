#pragma once

namespace juce {
class AudioProcessor;
} // namespace juce

namespace natlock::plugins {

// The caller owns the result, as JUCE's wrappers expect.
juce::AudioProcessor* new_sender();
juce::AudioProcessor* new_monitor();
juce::AudioProcessor* new_equaliser();
juce::AudioProcessor* new_simulator();

} // namespace natlock::plugins
