// Run by the build: writes the manual page, natlock.1, and the completion for bash, natlock.bash, in the current
// folder.

#include "cli/help.hpp"
#include "commands/program.hpp"
#include "io/system/output_file.hpp"
#include "report/terminal.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace natlock::app {
namespace {

/// Text that roff prints as it stands, so that an example can be pasted into a shell.
std::string roff(std::string_view text) {
    std::string escaped;
    for (const char letter : text) {
        if (letter == '.' && (escaped.empty() || escaped.ends_with('\n'))) {
            escaped += "\\&";
        }
        escaped += letter == '\\' ? "\\e" : letter == '-' ? "\\-" : letter == '\'' ? "\\(aq" : std::string(1, letter);
    }
    return escaped;
}

std::string option_entries(const CommandLine& command) {
    std::string text;
    for (const Option& option : command.options) {
        text += fmt::format(".TP\n\\fB{}\\fR\n{}\n", roff(synopsis_of(option)), roff(description_of(option)));
    }
    return text;
}

std::string command_sections(const CommandLine& parent, const std::string& parent_path) {
    std::string text;
    for (const CommandLine& command : parent.subcommands) {
        const std::string path = parent_path + ' ' + command.name;
        if (command.subcommands.empty()) {
            text += fmt::format(".SS {}\n{}.\n{}", roff(usage_of(command, path)), roff(command.summary),
                                option_entries(command));
            if (!command.notes.empty()) {
                text += ".PP\n.nf\n" + roff(command.notes) + (command.notes.ends_with('\n') ? "" : "\n") + ".fi\n";
            }
        }
        text += command_sections(command, path);
    }
    return text;
}

std::string manual_page(const CommandLine& program) {
    return fmt::format(R"(.TH NATLOCK 1 "" "natlock {}"
.nh
.ad l
.SH NAME
natlock \- {}
.SH SYNOPSIS
.B natlock
\fICOMMAND\fR [\fIOPTIONS\fR]
.br
.B natlock help
[\fICOMMAND\fR]
.SH DESCRIPTION
Natlock kept remote television sources in step by sending timing corrections as audio tones over a telephone line.
This program makes and reads those tones, measures and equalises the line, and runs the whole loop.
.PP
Results go to standard output; progress, warnings and errors go to standard error.
\fB\-\fR is standard input or output.
A time is seconds, or has units (40ms, 12us, 50ns, 5m, 1h30m), or is 1:30 or 2:00:00.
American spellings are accepted.
Channels count from 1.
A full-scale sine is 0 dBFS, and \-18 dBFS stands for 0 dBm.
.SH OPTIONS
{}.TP
\fB\-h, \-\-help\fR
Show the help of the program, or of any command
.SH COMMANDS
{}.SH EXIT STATUS
0 for success, 1 when the job could not be done, 2 for a wrong call.
A failed line-up, or a loop that never locks, is a result and gives 0.
With \fB\-\-check\fR, a result that is not good gives 3.
.SH ENVIRONMENT
.TP
.B NO_COLOR
Turns colour off.
.TP
.B NATLOCK_DEBUG
Set to 1, lets the sound libraries' own messages through.
.TP
.B TMPDIR
Where a pipe is copied, if its format cannot be read as it comes.
.SH SEE ALSO
The guides and the reference pages in \fIshare/doc/natlock\fR, under the same prefix as the program.
)",
                       NATLOCK_VERSION, roff(program.summary), option_entries(program),
                       command_sections(program, program.name));
}

/// The arms of a `case` on the words that name a command, for this command and all below it.
std::string completion_arms(const CommandLine& command, const std::string& path) {
    std::string options = "--help";
    std::string values;
    for (const Option& option : command.options) {
        if (option.positional()) {
            continue;
        }
        for (const std::string& name : option.all_names()) {
            options += name.starts_with("--") ? ' ' + name : "";
        }
        if (!option.choices.empty()) {
            values += fmt::format("        [[ $previous == {} ]] && words='{}'\n", option.name(),
                                  fmt::join(option.choices, " "));
        }
    }
    std::string below;
    std::vector<std::string> names;
    for (const CommandLine& subcommand : command.subcommands) {
        names.push_back(subcommand.name);
        below += completion_arms(subcommand, path + ' ' + subcommand.name);
    }
    if (!names.empty()) {
        names.emplace_back("help");
    }
    // The longer paths come first, as the first match is taken.
    return fmt::format("{}    '{} '*)\n        words='{}' options='{}'\n{}        ;;\n", below, path,
                       fmt::join(names, " "), options, values);
}

std::string bash_completion(const CommandLine& program) {
    return fmt::format(R"sh(# Completion for natlock. Where it has nothing to offer, bash offers file names.
_natlock() {{
    local word=$2 previous=$3 words options
    local typed="natlock ${{COMP_WORDS[*]:1:COMP_CWORD-1}} "
    typed=${{typed/ help / }} typed=${{typed/ analyze / analyse }} typed=${{typed/ equalize / equalise }}
    case $typed in
{}    esac
    [[ $word == -* ]] && words=$options
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _natlock natlock
)sh",
                       completion_arms(program, program.name));
}

} // namespace
} // namespace natlock::app

int main() {
    using namespace natlock::app;
    try {
        const CommandLine program = describe_program();
        OutputFile{"natlock.1", {}}.commit(manual_page(program));
        OutputFile{"natlock.bash", {}}.commit(bash_completion(program));
        return 0;
    } catch (const std::exception& error) {
        report_error(error.what());
        return 1;
    }
}
