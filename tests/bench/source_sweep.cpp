// Prints the table of the source's figures in docs/figures/analyse.md, and on standard error each that was wrong.
// Arguments: the first seed, the runs without audio, the runs with it, and "all" to list the other cases too.

#include "tests/analysis/source_sweep.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <string>
#include <vector>

int main(int count, char** values) {
    using namespace natlock::test;
    const std::vector<std::string> arguments(values + 1, values + count);
    const auto argument = [&](std::size_t index, int usual) {
        return index < arguments.size() ? std::stoi(arguments[index]) : usual;
    };
    for (const Loops loops : {Loops::ordinary, Loops::any}) {
        for (const Path path : {Path::commands, Path::audio}) {
            const int runs = path == Path::commands ? argument(1, 1000) : argument(2, 50);
            const SourceSweep sweep =
                sweep_sources(loops, path, static_cast<std::uint64_t>(argument(0, 1'000'000)), runs);
            fmt::print("| {} | {} | {} |", loops == Loops::any ? "Any" : "Ordinary",
                       path == Path::audio ? "Audio" : "Commands", runs);
            for (const Tally& tally : sweep.figures) {
                fmt::print(" {} / {} / {} / {} |", tally.right, tally.unknown, tally.misled, tally.wrong);
            }
            fmt::print("\n");
            for (const std::string& line : sweep.mistakes) {
                fmt::print(stderr, "wrong: {}\n", line);
            }
            for (const std::string& line : arguments.size() > 3 ? sweep.others : std::vector<std::string>{}) {
                fmt::print(stderr, "{}: {}\n", loops == Loops::any ? "any" : "ordinary", line);
            }
        }
    }
}
