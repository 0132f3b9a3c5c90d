#include <natlock/coder/command.hpp>

#include <string>

namespace natlock {
namespace {

std::string bare_letters(std::string_view name) {
    std::string letters;
    for (const char c : name) {
        if (c >= 'A' && c <= 'Z') {
            letters += static_cast<char>(c - 'A' + 'a');
        } else if (std::string_view{" \t-_"}.find(c) == std::string_view::npos) {
            letters += c;
        }
    }
    // A word processor turns a hyphen into one of these.
    for (const std::string_view dash : {"‐", "‑", "–", "—", "−"}) {
        if (const std::size_t at = letters.find(dash); at != std::string::npos) {
            letters.erase(at, dash.size());
        }
    }
    if (constexpr std::string_view american = "color"; letters.starts_with(american)) {
        letters.replace(0, american.size(), "colour");
    }
    return letters;
}

} // namespace

std::optional<Command> command_named(std::string_view name) {
    const std::string letters = bare_letters(name);
    for (std::size_t index = 0; index <= tone_count; ++index) {
        if (const auto command = static_cast<Command>(index); letters == bare_letters(name_of(command))) {
            return command;
        }
    }
    return std::nullopt;
}

} // namespace natlock
