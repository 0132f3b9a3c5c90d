#include "report/analysis/formats.hpp"

#include "report/analysis/findings.hpp"
#include "report/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {
namespace {

/// The first column is flush left, and the others flush right.
std::string table_text(Table table) {
    table.rows.insert(table.rows.begin(), {table.columns});
    std::vector<std::size_t> widths(table.columns.size());
    for (const Table::Row& row : table.rows) {
        for (std::size_t column = 0; column < row.cells.size(); ++column) {
            widths[column] = std::max(widths[column], width_of(row.cells[column]));
        }
    }
    std::string text;
    for (const Table::Row& row : table.rows) {
        std::string line;
        for (std::size_t column = 0; column < row.cells.size(); ++column) {
            const std::string padding(widths[column] - width_of(row.cells[column]), ' ');
            line += "  " + (column == 0 ? row.cells[column] + padding : padding + row.cells[column]);
        }
        text += (text.empty() ? styled(line, Style::dim) : line) + '\n';
    }
    return text;
}

Style style_of(Status status) {
    constexpr std::array styles{Style::dim, Style::green, Style::yellow, Style::red};
    return styles.at(static_cast<std::size_t>(status));
}

/// A finding is folded on a terminal. In a file or a pipe it stays one line, so that grep gives the whole of it.
std::string finding_text(const Remark& finding) {
    constexpr std::array<std::string_view, 4> signs{"-", "+", "!", "x"};
    constexpr std::size_t indent = 4;
    return fmt::format("  {} {}", styled(signs.at(static_cast<std::size_t>(finding.status)), style_of(finding.status)),
                       output_is_terminal() ? folded(finding.text, indent).substr(indent) : finding.text + '\n');
}

} // namespace

std::string analysis_complaint(const FileRecord& file) {
    const auto worst = std::max_element(file.channels.begin(), file.channels.end(),
                                        [](const auto& a, const auto& b) { return a.status < b.status; });
    return worst == file.channels.end() || worst->status == Status::good
               ? ""
               : fmt::format("the status of {}, channel {}, is {}", file.name, worst->channel, name_of(worst->status));
}

std::string analysis_text(const FileRecord& file) {
    std::string text = fmt::format("{}: {}\n", styled(printable(file.name), Style::bold), description_of(file));
    const RecordingClock when{file.start_time, file.speed};
    for (const ChannelRecord& channel : file.channels) {
        const Conclusion verdict = verdict_of(channel, when);
        text +=
            fmt::format("\nChannel {}: {}.{}\n", channel.channel, styled(verdict.headline, style_of(verdict.status)),
                        verdict.detail.empty() ? "" : " " + verdict.detail + ".");
        for (const Remark& finding : findings_of(channel, when)) {
            text += finding_text(finding);
        }
        if (channel.tone) {
            text += '\n' + table_text(command_table(channel));
        }
    }
    return text;
}

} // namespace natlock::app
