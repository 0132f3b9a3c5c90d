// No option may be accepted and have no effect.

#include "tests/support/catch.hpp"
#include "tests/support/shell.hpp"

#include <map>

using namespace natlock::test;

namespace {

/// For each option, a use that differs from the default and from the run below.
const std::map<std::string, std::string>& option_uses() {
    static const std::map<std::string, std::string> uses{
        {"--timing-error", "-30us"},
        {"--phase-error", "40"},
        {"--drift-ppb", "-70"},
        {"--delay", "300ms"},
        {"--line", "long-cable"},
        {"--snr", "-20"},
        {"--no-equaliser", ""},
        {"--look-ahead", "200ms"},
        {"--controller", "predictive"},
        {"--mode", "frequency-genlock"},
        {"--standard", "mono"},
        {"--system", "monochrome"},
        {"--mobile", ""},
        {"--rubidium", ""},
        {"--add-source", "1us"},
        {"--cascade", "--add-source 1ms"},
        {"--lose-tone", "0.2"},
        {"--lose-syncs", "0.2,1"},
        {"--lose-burst", "0.2"},
        {"--manual-advance", "1,1"},
        {"--manual-retard", "1,1"},
        {"--cut", "1,1ms"},
        {"--cut-away", "0.2,-1ms,1"},
        {"--change-delay", "0.2,400ms"},
        {"--move", "1,30"},
        {"--reset", "0.2,1"},
        {"--mix-through", "0.2"},
        {"--seconds", "7"},
        {"--seed", "2"},
        {"--rate", "16000"},
    };
    return uses;
}

/// These choose how the results are given, and other tests read what they give.
bool is_output_option(const std::string& option) {
    return std::string{" --help --json --format --wav --output --html "}.find(' ' + option + ' ') != std::string::npos;
}

} // namespace

TEST_CASE("Each option of simulate changes the results, or is refused, or is said to have no effect") {
    const std::string setting =
        GENERATE("--line clean", "--line direct", "--line long-cable", "--standard mono", "--mode genlock",
                 "--mode mixed", "--mode mixed-reverse", "--mode frequency-genlock", "--mode colour-phasing",
                 "--mode common-clock", "--controller predictive", "--system monochrome", "--system original-slavelock",
                 "--system original-slavelock --cascade --add-source -1ms", "--system variable-line-number");
    const Shell shell;
    const bool one_clock = setting == "--mode colour-phasing" || setting == "--mode common-clock";
    const std::string run = "natlock simulate --json --seconds 6 --timing-error 300ns " + setting +
                            (one_clock ? " --phase-error 170 " : " --drift-ppb 100 ");
    // The results are the figures and, where there is one, the tone line. The text would also repeat the options.
    const bool has_tones = shell.run(run + "--wav line.wav").status == 0;
    const auto results = [&](const std::string& more) {
        return shell.run(run + more + (has_tones ? " --wav line.wav && cksum line.wav" : ""));
    };
    const Outcome plain = results("");
    REQUIRE(plain.status == 0);
    CHECK(plain.err.empty());

    const std::vector<std::string> options =
        split(shell.ok("natlock simulate --help | grep -oP '^ +(-\\w, *)?\\K--[a-z-]+'"));
    REQUIRE(options.size() > 30);
    for (const std::string& option : options) {
        CAPTURE(setting, option);
        if (is_output_option(option)) {
            continue;
        }
        REQUIRE(option_uses().contains(option));
        const std::string use = option + ' ' + option_uses().at(option);
        // To ask for what a setting already is, is not to ask for a change.
        if (setting.find(use) != std::string::npos || (option == "--standard" && setting.find("--system") == 0 &&
                                                       setting.find("variable") == std::string::npos)) {
            continue;
        }
        const Outcome outcome = results(use);
        const bool warned = outcome.err.find(option + " has no effect") != std::string::npos;
        CAPTURE(outcome.err);
        if (outcome.status != 2) {
            CHECK(outcome.status == 0);
            CHECK(warned == (outcome.out == plain.out));
        }
    }
}

TEST_CASE("simulate warns of a part of an option, or an event, that has no effect") {
    const std::string options = GENERATE("--standard mono --cut 1,1us,90", "--standard mono --add-source 1us,90",
                                         "--lose-tone 2", "--lose-syncs 1,0", "--manual-advance 1.01,10ms");
    CAPTURE(options);
    CHECK_THAT(Shell{}.run("natlock simulate --seconds 2 " + options).err, ContainsSubstring("has no effect"));
}
