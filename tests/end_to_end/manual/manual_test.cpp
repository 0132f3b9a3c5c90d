// What the docs say must be so.

#include "tests/support/catch.hpp"
#include "tests/support/markdown.hpp"

#include <algorithm>

namespace natlock::test {
namespace {

std::string in_source(const std::string& command) {
    return Shell{}.ok("cd '" + source_dir().string() + "' && " + command);
}

std::vector<std::string> pages() {
    return split(in_source("find README.md docs -name '*.md' | sort"));
}

} // namespace

TEST_CASE("The commands on each page run in turn, in an empty folder") {
    int blocks_run = 0;
    for (const std::string& page : pages()) {
        const Shell shell;
        for (const std::string& block : blocks_of(page, "sh")) {
            if (!block.starts_with("./run")) { // which is running this
                const Outcome outcome = shell.run("set -e\n" + block);
                CAPTURE(page, block, outcome.err);
                CHECK(outcome.status == 0);
                ++blocks_run;
            }
        }
    }
    CHECK(blocks_run > 20);
}

TEST_CASE("Each C++ block compiles alone, with only the public headers") {
    const Shell shell;
    int blocks = 0;
    for (const std::string& page : pages()) {
        std::string name = page;
        std::replace(name.begin(), name.end(), '/', '-');
        for (const std::string& block : blocks_of(page, "cpp")) {
            shell.write(name + '-' + std::to_string(++blocks) + ".cpp", block);
        }
    }
    // A block that is indented, or names the language another way, would not be compiled.
    const std::string fences = R"(grep -rhiE --include='*.md' '(```|~~~) *(c|cc|[ch]pp|cxx|c\+\+) *$' README.md docs)";
    CHECK(std::ssize(split(in_source(fences))) == blocks);

    std::string compile = "c++ -std=c++20 -fsyntax-only -Wall -Werror *.cpp";
    for (const std::string& folder : split(in_source("ls -d {*,model/*}/include"))) {
        compile += " -I'" + (source_dir() / folder).string() + "'";
    }
    const Outcome outcome = shell.run(compile);
    INFO(outcome.err);
    CHECK(outcome.status == 0);
}

TEST_CASE("Every link leads to a file, and to a heading if it names one") {
    for (const std::string& page : pages()) {
        for (const std::string& link :
             split(in_source("grep -oP '\\]\\(\\K(?!https:)[^) ]+(?=\\))' " + page + " || true"))) {
            const std::vector<std::string> parts = split(link, '#');
            const std::filesystem::path from = source_dir() / page;
            const std::filesystem::path target = parts[0].empty() ? from : from.parent_path() / parts[0];
            CAPTURE(page, link);
            REQUIRE(std::filesystem::exists(target));
            if (parts.size() > 1) {
                const std::string anchors =
                    in_source("sed -nE 's/^#+ //p' '" + target.string() + "' | tr 'A-Z ' 'a-z-' | tr -cd 'a-z0-9\\n-'");
                CHECK_THAT('\n' + anchors, ContainsSubstring('\n' + parts[1] + '\n'));
            }
        }
    }
}

TEST_CASE("Every option of the program is in the reference") {
    const std::string reference = in_source("cat docs/reference/*.md");
    const std::vector<std::string> options = split(
        Shell{}.ok("grep -oP \"[' ]\\K--[a-z-]+\" '" + binary_dir().string() + "/apps/manual/natlock.bash' | sort -u"));
    CHECK(options.size() > 50);
    for (const std::string& option : options) {
        CAPTURE(option);
        CHECK(reference.find(option) != std::string::npos);
    }
}

TEST_CASE("A library includes only those before it, and does no input or output") {
    const std::vector<std::string> order{"internal", "dsp",   "coder",      "decoder", "equaliser", "line",
                                         "loop",     "video", "simulation", "live",    "analysis"};
    for (auto library = order.begin() + 1; library != order.end(); ++library) {
        const std::string folder = (std::filesystem::exists(source_dir() / *library) ? "" : "model/") + *library;
        for (const std::string& used :
             split(in_source(R"(grep -rhoP '#include <natlock/\K\w+' )" + folder + " | sort -u"))) {
            CAPTURE(folder, used);
            CHECK(std::count(order.begin(), library + 1, used) == 1);
        }
    }
    CHECK(in_source("grep -r 'natlock/internal' {*,model/*}/include; test $? -eq 1").empty());
    CHECK(in_source("grep -rE '#include <(iostream|fstream|cstdio|filesystem|chrono|ctime|thread|mutex|unistd.h)>' "
                    "dsp coder decoder equaliser model analysis; test $? -le 1")
              .empty());
}

TEST_CASE("The model of the loop is compact, and needs only the coder") {
    CHECK(std::stoi(in_source("find model/loop -type f | xargs cat | wc -l")) < 1500);
    CHECK(in_source(R"(grep -rhoP '#include <natlock/\K\w+' model/loop | sort -u)") == "coder\ninternal\nloop\n");
}

} // namespace natlock::test
