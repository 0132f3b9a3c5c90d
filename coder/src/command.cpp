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
