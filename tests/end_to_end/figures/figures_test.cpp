// Each command in docs/figures gives the figure that its page quotes. docs/architecture.md has the rules for a page.

#include "tests/support/catch.hpp"
#include "tests/support/shell.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace natlock::test {
namespace {

using Texts = std::vector<std::string>;

/// A table row, a paragraph, an item of a list, or a command in a fenced block with the lines under it.
struct Passage {
    std::string text;
    Texts commands;
    Texts quotations;
};

Texts enclosed(const std::string& text, const std::string& open, const std::string& close) {
    Texts found;
    for (std::size_t start = 0; (start = text.find(open, start)) != std::string::npos;) {
        start += open.size();
        const std::size_t end = std::min(text.find(close, start), text.size());
        found.push_back(text.substr(start, end - start));
        start = end + close.size();
    }
    return found;
}

Texts words_of(std::string text) {
    std::replace(text.begin(), text.end(), '\n', ' ');
    Texts words = split(text, ' ');
    std::erase(words, "");
    return words;
}

/// Whether code in a sentence or a table is something to run, and not just a name such as `natlock line`.
bool is_command(const std::string& code) {
    const Texts words = words_of(code);
    const auto program = std::find(words.begin(), words.end(), "natlock");
    if (program != words.end()) {
        const Texts arguments{program + 1, words.end()};
        const bool in_group = !arguments.empty() && (arguments[0] == "lineup" || arguments[0] == "video");
        return arguments.size() > (in_group ? 2U : 1U);
    }
    return code.starts_with("./") || code.starts_with("build/") || code.starts_with("python");
}

std::vector<Passage> passages_of(const std::string& page) {
    std::vector<Passage> passages(1);
    bool fenced = false;
    for (const std::string& line : split(page)) {
        if (line.starts_with("```")) {
            fenced = !fenced;
            passages.emplace_back();
        } else if (fenced && (line.starts_with("$ ") || passages.back().commands.empty())) {
            passages.push_back({"", {line.substr(line.starts_with("$ ") ? 2 : 0)}, {}});
        } else if (fenced) {
            passages.back().quotations.push_back(line);
        } else if (line.empty() || line.starts_with('|') || line.starts_with("- ") || line.find(". ") == 1) {
            passages.push_back({line, {}, {}});
        } else {
            passages.back().text += ' ' + line;
        }
    }
    for (Passage& passage : passages) {
        for (std::string code : enclosed(passage.text, "`", "`")) {
            for (std::size_t at = 0; (at = code.find("\\|")) != std::string::npos;) {
                code.erase(at, 1); // a pipe in a table
            }
            if (is_command(code)) {
                passage.commands.push_back(code);
            }
        }
        const Texts quoted = enclosed(passage.text, "“", "”");
        passage.quotations.insert(passage.quotations.end(), quoted.begin(), quoted.end());
    }
    return passages;
}

/// Benchmarks take minutes and are run by hand, and ctest runs the test programs. Each must exist.
bool is_exempt(const std::string& command) {
    const Texts words = words_of(command);
    const auto in_source = [](const std::string& pattern) {
        return Shell{}.run("cd '" + source_dir().string() + "' && " + pattern).status == 0;
    };
    const auto after = [&](const std::string& start) { return words[0].substr(start.size()); };
    if (command.starts_with("./run bench")) {
        return words.size() == 2 || in_source("ls tests/bench/" + words[2] + ".sh");
    }
    if (command.starts_with("./run platforms ")) {
        return in_source("ls tests/platforms/" + words[2] + ".sh");
    }
    if (command.starts_with("python3 docs/figures/") || command.starts_with("python3 tests/bench/")) {
        return in_source("ls " + words[1]);
    }
    if (const std::string start = "build/tests/bench_"; command.starts_with(start)) {
        return in_source("ls tests/bench/" + after(start) + ".cpp");
    }
    if (const std::string start = "build/tests/test_"; command.starts_with(start)) {
        return in_source("find tests -type d | tr / _ | grep -x tests_" + after(start));
    }
    return false;
}

/// The length of the number at the start of a text.
std::size_t number_length(std::string_view text) {
    const auto digits_from = [&](std::size_t at) {
        return std::min(text.find_first_not_of("0123456789", at), text.size());
    };
    const std::size_t whole = digits_from(0);
    return whole > 0 && text.substr(whole).starts_with('.') && digits_from(whole + 1) > whole + 1
               ? digits_from(whole + 1)
               : whole;
}

/// Whether the output starts with the quotation, in which a number may be rounded.
bool starts_as(std::string_view output, std::string_view quotation) {
    while (!quotation.empty() && !output.empty()) {
        const std::size_t quoted = number_length(quotation);
        const std::size_t printed = number_length(output);
        if (quoted > 0 && printed > 0) {
            const std::string figure{quotation.substr(0, quoted)};
            const double decimals =
                figure.find('.') == std::string::npos ? 0 : static_cast<double>(quoted - figure.find('.') - 1);
            if (std::abs(std::stod(figure) - std::stod(std::string{output.substr(0, printed)})) >
                0.5001 * std::pow(10, -decimals)) {
                return false;
            }
        } else if (quotation[0] != output[0]) {
            return false;
        }
        quotation.remove_prefix(std::max<std::size_t>(quoted, 1));
        output.remove_prefix(std::max<std::size_t>(printed, 1));
    }
    return quotation.empty();
}

bool prints(const std::string& output, const std::string& quotation) {
    const auto spaced = [](const std::string& text) {
        std::string joined;
        for (const std::string& word : words_of(text)) {
            joined += (joined.empty() ? "" : " ") + word;
        }
        return joined;
    };
    const std::string all = spaced(output);
    const std::string wanted = spaced(quotation);
    for (std::size_t at = 0; at < all.size();
         at += std::max<std::size_t>(number_length(std::string_view{all}.substr(at)), 1)) {
        const bool after_sign = at > 0 && (all[at - 1] == '-' || all.substr(0, at).ends_with("−"));
        if (!(after_sign && number_length(wanted) > 0) && starts_as(std::string_view{all}.substr(at), wanted)) {
            return true;
        }
    }
    return false;
}

/// Options may label a row, or be named in a sentence. Anywhere else they stand for a command that nothing would run.
std::optional<std::string> stray_options(const Passage& passage) {
    const bool is_row = passage.text.starts_with('|');
    const std::size_t label_end = is_row ? std::min(passage.text.find(" | "), passage.text.size()) : 0;
    for (const std::string& code : enclosed(passage.text.substr(label_end), "`", "`")) {
        const bool fills_cell = passage.text.find("| `" + code + "` |") != std::string::npos;
        if (code.starts_with("--") && (fills_cell || code.find(" --") != std::string::npos)) {
            return code;
        }
    }
    return std::nullopt;
}

/// Whether a cell has a figure beside its quotations, which would pass for one that is checked.
bool has_unquoted_figure(const Passage& passage) {
    for (std::string cell : passage.text.starts_with('|') ? split(passage.text, '|') : Texts{}) {
        const Texts quotations = enclosed(cell, "“", "”");
        for (const std::string& quotation : quotations) {
            cell.erase(cell.find("“" + quotation), std::string{"“"}.size() + quotation.size());
        }
        if (!quotations.empty() && cell.find_first_of("0123456789") != std::string::npos) {
            return true;
        }
    }
    return false;
}

struct PageCheck {
    int commands_run = 0;
    Texts faults;
};

PageCheck check_page(const std::string& page) {
    const Shell shell;
    PageCheck check;
    for (Passage& passage : passages_of(page)) {
        if (const std::optional<std::string> options = stray_options(passage)) {
            check.faults.push_back("give the whole command, not just " + *options);
        }
        std::erase_if(passage.commands, is_exempt);
        if (passage.commands.empty()) {
            continue;
        }
        const std::string& command = passage.commands[0];
        if (passage.commands.size() > 1 || passage.quotations.empty() || has_unquoted_figure(passage)) {
            check.faults.push_back("cannot check " + command + ": give one command, and its figures in curly quotes");
            continue;
        }
        const Outcome outcome = shell.run(command);
        ++check.commands_run;
        for (const std::string& quotation : passage.quotations) {
            if (outcome.status != 0 || !prints(outcome.out, quotation)) {
                check.faults.push_back(std::string{command}
                                           .append(" does not print ")
                                           .append(quotation)
                                           .append(":\n")
                                           .append(outcome.out)
                                           .append(outcome.err));
            }
        }
    }
    return check;
}

} // namespace

TEST_CASE("Each command in the figures pages prints the figures that are quoted beside it") {
    int commands_run = 0;
    for (const auto& page : std::filesystem::directory_iterator{source_dir() / "docs/figures"}) {
        // speed.md is the table of timings.
        if (page.path().extension() == ".md" && page.path().filename() != "speed.md") {
            const PageCheck check = check_page(Shell{}.read(page.path()));
            commands_run += check.commands_run;
            for (const std::string& fault : check.faults) {
                FAIL_CHECK(page.path().filename().string() << ": " << fault);
            }
        }
    }
    CHECK(commands_run > 20);
}

TEST_CASE("A page fails with a wrong figure, or with a command that cannot be checked") {
    // 180° at 1.5° a picture, to within 2.8°, takes 119 pictures.
    const std::string run = "natlock simulate --line direct --phase-error 180";
    for (const std::string& right :
         {"| Case | “Locked at 4.76 s” | `" + run + "` |", "`" + run + "`\nprints “Locked at 4.8 s”.",
          "```console\n$ " + run + " | grep Phased\n4.76 s Phased\n```"}) {
        CAPTURE(right);
        const PageCheck check = check_page(right);
        CHECK(check.faults.empty());
        CHECK(check.commands_run == 1);
    }
    for (const std::string& wrong :
         Texts{"| Case | “Locked at 4.7 s” | `" + run + "` |", "| Case | “76 s” | `" + run + "` |",
               "| Case | 4.76 s | `" + run + "` |", "| Case | “Locked” in 9 s | `" + run + "` |",
               "| Case | “Locked” | `" + run + " --xyzzy` |", "| Case | 4.76 s | `--phase-error 180` |",
               "```sh\n" + run + "\n```", "```console\n$ sox --version\n```", "`./run bench xyzzy` gives it.",
               "`build/tests/test_xyzzy` gives it."}) {
        CAPTURE(wrong);
        CHECK(check_page(wrong).faults.size() == 1);
    }
}

} // namespace natlock::test
