// testdata/released/options.txt explains its rows.

#include "tests/released/released.hpp"
#include "tests/support/sound_servers.hpp"

#include <set>

namespace natlock::test::released {
namespace {

/// "a {b,c}" stands for "a b" and "a c".
std::vector<std::string> with_each_choice(const std::string& row) {
    const std::size_t open = row.find('{');
    if (open == std::string::npos) {
        return {row};
    }
    const std::size_t close = row.find('}');
    std::vector<std::string> rows;
    for (const std::string& choice : split(row.substr(open + 1, close - open - 1), ',')) {
        rows.push_back(std::string{row}.replace(open, close - open + 1, choice));
    }
    return rows;
}

} // namespace

TEST_CASE("Every released option and choice is taken, and keeps its default") {
    const Shell shell;
    const JackServer jack{shell, 48000, 1024};
    copy_stored(shell, "script.txt");
    copy_stored(shell, "equaliser.json");
    const auto output_of = [&](const std::string& call) {
        const Outcome outcome = shell.run("export " + jack.client("PORT=" + std::to_string(free_port())) + "\n" + call);
        CAPTURE(call, outcome.err);
        CHECK(outcome.status == 0);
        return outcome.out;
    };

    for (const auto& [call, rows] : entries_of("options.txt")) {
        const std::string plain = output_of(call);
        for (std::string row : rows) {
            const std::string kind = take_word(row);
            std::set<std::string> outputs{plain};
            for (const std::string& options : with_each_choice(row)) {
                const std::string output = output_of(std::string{call}.append(" ").append(options));
                CAPTURE(call, kind, options);
                if (kind != "takes") {
                    const bool differs = outputs.insert(output).second;
                    CHECK(kind == (differs ? "differs" : "same"));
                }
            }
        }
    }
}

TEST_CASE("A wrong call exits with 2, and a job that cannot be done with 1") {
    const Shell shell;
    for (const auto& [call, status] : {std::pair{"decode --xyzzy", 2}, {"xyzzy", 2}, {"decode missing.wav", 1}}) {
        const Outcome outcome = shell.run(std::string{"natlock "} + call);
        CAPTURE(call);
        CHECK(outcome.status == status);
        CHECK(outcome.out.empty());
        CHECK_FALSE(outcome.err.empty());
    }
}

} // namespace natlock::test::released
