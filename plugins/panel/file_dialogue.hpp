#pragma once

#include "panel/look.hpp"

namespace natlock::plugins {

/// Asks for a file, starting from the last one chosen. It opens inside the panel, where it cannot end up behind the
/// host's windows.
class FileDialogue {
public:
    using Action = std::function<void(const juce::File&)>;

    FileDialogue(juce::Component& panel, std::string_view first_name);

    void ask_to_load(std::string_view title, Action action);
    void ask_to_save(std::string_view title, Action action);

private:
    void ask(std::string_view title, int flags, Action action);

    juce::Component& panel_;
    juce::File last_file_;
    std::optional<juce::FileChooser> chooser_;
};

/// Writes all of the text or none. Gives a sentence for the user, which ends with `remark` if the file was saved.
std::string save_text(const juce::File& file, std::string_view text, std::string_view remark = {});

} // namespace natlock::plugins
