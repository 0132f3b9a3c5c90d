#include "cli/help.hpp"
#include "manual/manual.hpp"

#include <fmt/format.h>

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

} // namespace

std::string manual_page(const CommandLine& program) {
    return fmt::format(R"(.TH NATLOCK 1 "" "natlock {}"
.nh
.ad l
.SH NAME
natlock \- {}
.SH SYNOPSIS
.B natlock
\fICOMMAND\fR [\fIOPTIONS\fR]
.SH DESCRIPTION
Natlock kept remote television sources in step by sending timing corrections as audio tones over a telephone line.
This program makes and reads those tones, measures and equalises the line, and runs the whole loop.
.PP
Results go to standard output; progress, warnings and errors go to standard error.
\fB\-\fR is standard input or output.
A time takes s, ms, us or ns, and a bare number is seconds.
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
.SH ENVIRONMENT
.TP
.B NO_COLOR
Turns colour off.
.TP
.B NATLOCK_DEBUG
Set to 1, lets the sound libraries' own messages through.
.SH SEE ALSO
The guides and the reference pages in \fIshare/doc/natlock\fR, under the same prefix as the program.
)",
                       NATLOCK_VERSION, roff(program.summary), option_entries(program),
                       command_sections(program, program.name));
}

} // namespace natlock::app
