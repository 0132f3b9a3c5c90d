#include "tests/support/catch.hpp"

#include "io/text/script.hpp"
#include "io/text/text_encoding.hpp"

#include <fmt/format.h>

namespace natlock::app {
namespace {

using namespace std::string_literals;

/// Each cue as "command@end", at 48 kHz.
std::string read(const std::string& bytes) {
    std::string text;
    const Script script = parse_script(to_plain_utf8(bytes), 48_kHz);
    for (const std::vector<Cue>& cues : script.channels) {
        text += text.empty() ? "" : "| ";
        for (const Cue& cue : cues) {
            text += fmt::format("{}@{} ", name_of(cue.command), cue.end_sample);
        }
    }
    return text;
}

std::string utf16(const std::string& ascii, bool big_endian) {
    std::string bytes;
    for (const char c : ascii) {
        bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
    }
    return bytes;
}

} // namespace

TEST_CASE("Voltages may stand for a command, however they are written") {
    const std::string script = GENERATE(
        "A=-6 F=-6 40ms\nC=-2.8 1.5s", "a'=-6V, f'=-6V, 40 ms\nc'=-2,8V 1,5s",
        "A′ = −6 V  R′ = 0 V  F′ = −6 V  1 picture\nC’=-3 1.5", "A=-5.98E+00,F=-6,40ms\nC=-3,1.5s",
        "40ms A=-6 F=-6\n1.5 s; C' = -3", "\"A=-4.6 R=-1.4 F=-9 C=-2\",0.04\nC=-2,8;1,5",
        "channel,command,duration\n1,A=-6 F=-6,0.04\n1,C=-3,1.5", "Schedule\nA',R',F',C',ms\n-6,0,-6,0,40\n,,,-3,1500",
        "Duration (s);A′ (V);F′ (V);C′ (V)\n0,04;-6;-6;0\n1,5;0;0;-2,8",
        "A R F C duration\n-6 0 -6 0 40ms\n0 0 0 -3 1.5s", "A length of tape\nfast-advance 40ms\nC=-3 1.5s");
    CAPTURE(script);
    CHECK(read(script) == "fast-advance@1920 colour-retard@73920 ");
    CHECK(parse_script(script, 48_kHz).warnings.empty());
}

TEST_CASE("Voltages that are undefined or mistyped never send a correction in silence") {
    for (const std::string doubtful : {"A=-3", "A=-6 R=-6", "F=-6", "C=-4", "A=1 R=0 F=0", "C=6"}) {
        CAPTURE(doubtful);
        CHECK(read(doubtful + " 1s") == "normal@48000 ");
        CHECK(parse_script(doubtful + " 1s", 48_kHz).warnings.size() == 1);
    }
    for (const std::string wrong :
         {"A=-6 A=0 1s", "A=-6 G=-6 1s", "A=-6 F=low 1s", "A=-6", "A=-6 F=-6mV 1s", "A,duration\nx,1"}) {
        CAPTURE(wrong);
        CHECK_THROWS_WITH(read(wrong), ContainsSubstring("line "));
    }
}

TEST_CASE("A script is read as people type or save it") {
    const std::string plain = "fast-retard 40ms\r\ncolour-advance 1.5s\r\n";
    const std::vector<std::string> forms{
        plain,
        "fast-retard 40ms\ncolour-advance 1.5s"s,
        "fast-retard 40ms\rcolour-advance 1.5s\r"s,
        "Fast Retard 40 MS\nCOLOR_ADVANCE 1.5\n"s,
        "FastRetard 1 picture\ncolor advance 72000 samples\n"s,
        "fast-retard,0.04\ncolour-advance,1500ms\n"s,
        "fast-retard;0,04\ncolour-advance;1,5 s;;\n"s,
        "fast-retard\t40ms\n\n\t\ncolour-advance\t1,5\n"s,
        "\"fast-retard\",\"0,04\"\n\"colour-advance\",\"1,5\"\n"s,
        "# a comment\n  fast-retard 40ms # another\ncolour-advance 72,000 samples\n"s,
        "Line test 2, 21 December 1971\nfast-retard 40ms\ncolour-advance 1.5s\n"s,
        "Command,Duration (ms)\nfast-retard,40\ncolour-advance,1500\n"s,
        "Command,Duration\n,ms\nfast-retard,40\ncolour-advance,1500\n"s,
        "Test sheet;;\nDuration;Unit;Command\n40;ms;fast-retard\n1,5;s;colour-advance\n"s,
        "40ms fast-retard\n1.5 s colour-advance\n"s,
        "fast\u2013retard\u00a040\u00a0ms\ncolour-advance: 1.5e0\n"s,
        "# natlock script version 1\n" + plain,
        "\xEF\xBB\xBF" + plain,
        "\xFF\xFE" + utf16(plain, false),
        "\xFE\xFF" + utf16(plain, true),
        utf16(plain, false),
        "# caf\xE9 in Windows-1252\n" + plain,
        "channel,start_s,duration_s,command,frequency_hz,level_dbfs\n"
        "1,0.000000,0.040000,fast-retard,892.43,-18.00\n1,0.040000,1.500000,colour-advance,1285.11,-18.00\n"s};
    for (const std::string& text : forms) {
        CAPTURE(text);
        CHECK(read(text) == "fast-retard@1920 colour-advance@73920 ");
    }
}

TEST_CASE("A title that may have been meant as a command is not dropped in silence") {
    for (const std::string title : {"normal NaN", "Fast Retard, forty ms", "send the usual tone 40ms"}) {
        CAPTURE(title);
        CHECK_THAT(parse_script(title + "\ntest 1s", 48_kHz).warnings.at(0), ContainsSubstring("line 1: '" + title));
    }
    CHECK(parse_script("Line test 2, 21 December 1971\ntest 1s", 48_kHz).warnings.empty());
    CHECK(read("| Command | Duration |\n|---|---|\n| test | 1s |\n") == "test@48000 ");
}

TEST_CASE("A channel column makes a channel of each number") {
    CHECK(read("channel,duration_s,command\n1,1,normal\n2,0.5,no-tone\n2,0.5,test\n") ==
          "normal@48000 | no-tone@24000 test@48000 ");
}

TEST_CASE("Boundaries come from the running total, so a day does not drift") {
    std::string text;
    for (int row = 0; row < 1'000'000; ++row) {
        text += "test 86.4ms\n"; // 3810.24 samples
    }
    const std::vector<Cue> cues = parse_script(text, 44.1_kHz).channels.at(0);
    CHECK(cues[2].end_sample == 11431);
    CHECK(cues.back().end_sample == 86400LL * 44100);
}

TEST_CASE("An error in a script names its line and its cause") {
    const auto [text, message] = GENERATE(table<std::string, std::string>({
        {"normal 1s\nadvnce 40ms\n", "line 2: 'advnce' is not a command; did you mean advance?"},
        {"advnce 40ms\nnormal 1s\n", "line 1: 'advnce' is not a command"},
        {"sideways 40ms\nnormal 1s\n", "line 1: 'sideways' is not a command"},
        {"normal 1s\n\n# note\nadvance\n", "line 4: advance needs a duration"},
        {"command,duration_s\nnormal,n/a\ntest,1\n", "line 2: "},
        {"command,duration_s\nnot a tone at all,2\ntest,1\n", "line 2: 'not a tone at all' is not a command"},
        {"channel,duration_s,command\n1,#REF!,normal\n1,1,test\n", "line 2: "},
        {"normal,1\n#N/A,1\n", "line 2: '#N/A' is not a command"},
        {"normal 1s\n\0test 1s\n"s, "not a text file"},
        {"advance -40ms\n", "line 1: the duration '-40ms' is negative"},
        {"advance 40 furlongs\n", "line 1: '40furlongs' is not a duration"},
        {"advance 1.5 samples\n", "not a whole number of samples"},
        {"advance 1e999s\n", "line 1"},
        {"advance 1e9s\n", "line 1: the script passes the limit of 366 days"},
        {"# natlock script version 2\nnormal 1s\n", "version 2"},
        {"# nothing\n", "no command"},
        {"normal 1s\n" + std::string(5000, 'x'), "line 2: it is longer than the limit"},
    }));
    CAPTURE(text);
    CHECK_THROWS_WITH(read(text), ContainsSubstring(message));
}

TEST_CASE("A comma that could be a thousands separator is not read silently") {
    const Script script = parse_script("advance 1,500 ms\n", 48_kHz);
    CHECK(script.channels.at(0).at(0).end_sample == 72);
    CHECK_THAT(script.warnings.at(0), ContainsSubstring("decimal comma"));
}

} // namespace natlock::app
