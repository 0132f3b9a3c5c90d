#include "panel/file_dialogue.hpp"

#include <fmt/format.h>

namespace natlock::plugins {

FileDialogue::FileDialogue(juce::Component& panel, std::string_view first_name)
    : panel_{panel},
      last_file_{juce::File::getSpecialLocation(juce::File::userHomeDirectory).getChildFile(utf8(first_name))} {}

void FileDialogue::ask_to_load(std::string_view title, Action action) {
    ask(title, juce::FileBrowserComponent::openMode, std::move(action));
}

void FileDialogue::ask_to_save(std::string_view title, Action action) {
    ask(title, juce::FileBrowserComponent::saveMode | juce::FileBrowserComponent::warnAboutOverwriting,
        std::move(action));
}

void FileDialogue::ask(std::string_view title, int flags, Action action) {
    chooser_.emplace(utf8(title), last_file_, "*", /*useOSNativeDialogBox=*/false,
                     /*treatFilePackagesAsDirectories=*/false, &panel_);
    chooser_->launchAsync(flags | juce::FileBrowserComponent::canSelectFiles,
                          [this, action = std::move(action)](const juce::FileChooser& chooser) {
                              if (chooser.getResult() != juce::File{}) {
                                  last_file_ = chooser.getResult();
                                  action(last_file_);
                              }
                          });
}

std::string save_text(const juce::File& file, std::string_view text, std::string_view remark) {
    const juce::TemporaryFile draft{file};
    const bool saved = draft.getFile().appendData(text.data(), text.size()) &&
                       draft.getFile().getSize() == std::ssize(text) && !file.isDirectory() &&
                       draft.overwriteTargetFileWithTemporary();
    const std::string name = file.getFileName().toStdString();
    return saved ? fmt::format("Saved {}{}.", name, remark)
                 : fmt::format("Cannot save {}: the folder cannot be written to, or the disk is full.", name);
}

} // namespace natlock::plugins
