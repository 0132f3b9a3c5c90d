// Compiled once for each plugin: where JUCE's wrappers and the standalone program get their processor.
#include "common/plugins.hpp"

juce::AudioProcessor* createPluginFilter() {
    return natlock::plugins::NATLOCK_NEW_PLUGIN();
}
