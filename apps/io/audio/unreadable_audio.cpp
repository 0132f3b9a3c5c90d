#include "io/audio/unreadable_audio.hpp"

#include "io/audio/file_type.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {
namespace {

std::string shell_word(const std::string& name) {
    if (name == "standard input") {
        return "-";
    }
    if (name.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-/") ==
        std::string::npos) {
        return name;
    }
    std::string word = "'";
    for (const char c : name) {
        word += c == '\'' ? std::string{"'\\''"} : std::string{c};
    }
    return word + "'";
}

} // namespace

Failure unreadable_audio(const std::string& name, std::string_view head, const std::string& reason) {
    const std::string advice = "To convert it: " + conversion_command(name);
    const FileType* type = file_type(head);
    if (type != nullptr && type->foreign) {
        return Failure{fmt::format("cannot read {}: it is {}, which needs ffmpeg, and that is not installed. {}", name,
                                   type->name, advice)};
    }
    if (type != nullptr) {
        return Failure{
            fmt::format("cannot read {}: it is damaged, or coded in a way that libsndfile does not read ({}). {}", name,
                        reason, advice)};
    }
    if (head.empty() || tag_length(head) > 0) {
        return Failure{fmt::format("cannot read {}: it has a tag, and no audio after it", name)};
    }
    if (std::all_of(head.begin(), head.end(), [](char c) { return static_cast<unsigned char>(c) >= '\t'; })) {
        return Failure{fmt::format("cannot read {}: it is text, not audio", name)};
    }
    return Failure{fmt::format(
        "cannot read {}: it is not in a known audio format. For samples with no header, give --raw and --rate. {}",
        name, advice)};
}

std::string conversion_command(const std::string& name, std::string_view options) {
    return fmt::format("ffmpeg -i {} {}converted.wav", shell_word(name), options);
}

} // namespace natlock::app
