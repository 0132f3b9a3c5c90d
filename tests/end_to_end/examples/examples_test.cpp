// The programs in examples/, on signals made by sox.

#include "tests/support/catch.hpp"
#include "tests/support/shell.hpp"

namespace natlock::test {
namespace {

std::vector<std::string> run_example(const std::string& name, const std::string& input = "true") {
    return split(Shell{}.ok("tone() { sox -n -t f32 -r 8000 - synth $1 sine $2 gain ${3:--18}; }\n{ " + input +
                            "; } | '" + (binary_dir() / "examples/example_").string() + name + "'"));
}

/// The number after some words.
double after(const std::string& words, const std::string& line) {
    REQUIRE_THAT(line, ContainsSubstring(words));
    return std::stod(line.substr(line.find(words) + words.size()));
}

} // namespace

TEST_CASE("The decoding example lists each tone") {
    const auto lines = run_example("decode", "tone 1 1173; tone 0.5 977 -24");
    REQUIRE(lines.size() == 2);
    CHECK_THAT(after("normal from ", lines[0]), WithinAbs(0, 0.002));
    CHECK_THAT(after("retard from ", lines[1]), WithinAbs(1, 0.002));
    CHECK_THAT(after(" at ", lines[1]), WithinAbs(-24, 0.1));
}

TEST_CASE("The analysing example finds a dropout, and the timing that Fast took out") {
    const auto lines = run_example("analyse", "tone 2 1542; tone 1 1173; tone 0.5 1173 -150; tone 1 1173");
    REQUIRE(lines.size() == 3);
    CHECK(lines[0] == "warning");
    CHECK_THAT(after("dropout at ", lines[1]), WithinAbs(3, 0.005));
    CHECK_THAT(after(" for ", lines[1]), WithinAbs(0.5, 0.005));
    CHECK_THAT(after("advanced by ", lines[2]), WithinAbs(2 * 20'000 / 111.76, 1)); // a field in 111.76 s
}

TEST_CASE("The line-up example levels a tilted line") {
    const auto lines = run_example("line_up");
    REQUIRE(lines.size() == 2);
    CHECK_THAT(after("needs-equaliser: the tones span ", lines[0]), WithinAbs(10, 0.1));
    CHECK(after("pass: the tones span ", lines[1]) < 0.25);
}

TEST_CASE("The simulation example locks through its own channel") {
    const auto lines = run_example("simulate");
    REQUIRE(lines.size() == 2);
    CHECK_THAT(after("loop delay ", lines[0]), WithinAbs(250 + 6, 21)); // the decoder takes 6 ms
    CHECK(after("locked at ", lines[1]) > 5.6);                         // 1 ms at the Fast rate
    CHECK(after("locked at ", lines[1]) < 30);
}

} // namespace natlock::test
