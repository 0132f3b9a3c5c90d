// Compiled once for each plugin: where JUCE's wrappers and the standalone program get their processor.
#include "common/plugins.hpp"

#if JUCE_PLUGINHOST_VST3 || JUCE_MODAL_LOOPS_PERMITTED
#error "These flags are for a host. A modal loop in a plugin would stall its host's windows."
#endif

juce::AudioProcessor* createPluginFilter() {
    return natlock::plugins::NATLOCK_NEW_PLUGIN();
}
