// The same habits work on every command.

#include "commands/program.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/shell.hpp"

#include <algorithm>
#include <set>

namespace natlock::test {
namespace {

/// Visits each command that does a job, with the words that name it.
void each_command(const app::CommandLine& parent, const std::string& path,
                  const std::function<void(const app::CommandLine&, const std::string&)>& visit) {
    for (const app::CommandLine& command : parent.subcommands) {
        const std::string words = path.empty() ? command.name : path + ' ' + command.name;
        CAPTURE(words);
        command.subcommands.empty() ? visit(command, words) : each_command(command, words, visit);
    }
}

const app::Option* option_of(const app::CommandLine& command, const std::string& name) {
    const auto found = std::find_if(command.options.begin(), command.options.end(), [&](const app::Option& option) {
        return std::ranges::count(option.all_names(), name) > 0;
    });
    return found == command.options.end() ? nullptr : &*found;
}

std::string refusal_of(const std::string& call) {
    app::CommandLine program = app::describe_program();
    try {
        app::run_command_line(program, split(call, ' '));
    } catch (const app::UsageError& error) {
        return error.what();
    }
    return "";
}

} // namespace

TEST_CASE("Every command takes -o if it writes audio, and --json and --format if it prints results") {
    const std::set<std::string> only_write{"encode", "line", "equalise", "lineup send", "video generate"};
    each_command(app::describe_program(), "", [&](const app::CommandLine& command, const std::string& words) {
        if (only_write.contains(words) || option_of(command, "OUT") != nullptr ||
            option_of(command, "--wav") != nullptr || option_of(command, "--record") != nullptr) {
            CHECK(option_of(command, "-o") != nullptr);
            CHECK(option_of(command, "--output") != nullptr);
        }
        if (!only_write.contains(words)) {
            CHECK(option_of(command, "--json") != nullptr);
            const app::Option* format = option_of(command, "--format");
            CHECK((format != nullptr && std::ranges::count(format->choices, "json") == 1 &&
                   std::ranges::count(format->choices, "text") == 1));
        }
    });
}

TEST_CASE("Every command has help, and every slip in an option is explained") {
    const Shell shell;
    each_command(app::describe_program(), "", [&](const app::CommandLine& command, const std::string& words) {
        CHECK(shell.ok("natlock help " + words) == shell.ok("natlock " + words + " --help"));
        CHECK_THAT(refusal_of(words + command.name.back()),
                   ContainsSubstring("Did you mean") && ContainsSubstring(command.name));
        for (const app::Option& option : command.options) {
            if (option.positional()) {
                continue;
            }
            const std::string call = words + ' ' + option.name();
            CAPTURE(call);
            CHECK_THAT(refusal_of(call + 'q'),
                       ContainsSubstring("Did you mean") && ContainsSubstring(' ' + option.name()));
            for (const std::string after : {"", "=", " --json"}) {
                if (!option.value_name.empty()) {
                    CHECK_THAT(refusal_of(call + after), ContainsSubstring(option.name() + " needs "));
                }
            }
        }
    });
}

TEST_CASE("American spellings are taken, and a far-fetched word draws no suggestion") {
    const Shell shell;
    CHECK(shell.ok("natlock analyze -h; natlock help equalize") == shell.ok("natlock analyse -h; natlock equalise -h"));
    CHECK_THAT(refusal_of("measure"), ContainsSubstring("Did you mean lineup measure?"));
    CHECK_THAT(refusal_of("encode -output a.wav"), ContainsSubstring("Did you mean --output?"));
    CHECK_THAT(refusal_of("xyzzy"), !ContainsSubstring("Did you mean"));
}

TEST_CASE("-o stands for OUT, and --json for --format json") {
    const Shell shell;
    shell.ok("natlock encode --tone normal --seconds 0:01 -oa.wav && natlock line a.wav b.wav && natlock line -o c.wav "
             "a.wav && cmp b.wav c.wav");
    CHECK(shell.ok("natlock decode a.wav --json") == shell.ok("natlock decode a.wav --format json"));
    CHECK_THAT(refusal_of("line a.wav b.wav -o c.wav"), ContainsSubstring("not both"));
    CHECK_THAT(refusal_of("line a.wav"), ContainsSubstring("OUT"));
    CHECK_THAT(refusal_of("decode a.wav --json --format csv"), ContainsSubstring("not both"));
}

TEST_CASE("A time may be in minutes, in several units or as on a clock") {
    for (const auto& [text, seconds] : {std::pair{"1m", 60.0},
                                        {"1ms", 0.001},
                                        {"1.5 min", 90},
                                        {"1:30", 90},
                                        {"-0:01.5", -1.5},
                                        {"90:00", 5400},
                                        {"2:00:03", 7203},
                                        {"1h30m", 5400},
                                        {"1m 2.5s", 62.5},
                                        {"1e-3", 0.001}}) {
        CAPTURE(text);
        CHECK(app::OptionValue<Seconds>::read(text).value() == Approx(seconds));
    }
    for (const char* text :
         {"", "-", ":", "1:", ":30", "1:60", "1:-5", "1.5:30", "1:2:3:4", "1:30s", "1h30", "30s1m", "m", "1e999"}) {
        CAPTURE(text);
        CHECK_THROWS_AS(app::OptionValue<Seconds>::read(text), app::UsageError);
    }
}

} // namespace natlock::test
