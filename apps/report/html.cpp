#include "report/html.hpp"

#include "report/assets.hpp"
#include "report/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {
namespace {

std::string escaped(std::string_view text) {
    std::string html;
    for (const char letter : printable(text)) {
        const bool special = std::string_view{"&<>\"'"}.find(letter) != std::string_view::npos;
        html += special ? fmt::format("&#{};", static_cast<int>(letter)) : std::string{letter};
    }
    return html;
}

/// Each status has a shape of its own, so that it survives a monochrome printer.
std::string mark_of(Status status) {
    constexpr std::array<std::string_view, 4> signs{"i", "✓", "!", "✕"};
    return fmt::format(R"(<span class="mark {0}" role="img" aria-label="{0}">{1}</span>)", name_of(status),
                       signs.at(static_cast<std::size_t>(status)));
}

std::string show_button(Seconds start, Seconds length) {
    return fmt::format(R"(<button data-start="{:.4f}" data-length="{:.4f}">Show</button>)", start.value(),
                       length.value());
}

/// Whether most of a column's cells are short and start with a number.
bool holds_numbers(const Table& table, std::size_t column) {
    constexpr std::size_t longest_number = 20;
    const auto numbers = std::count_if(table.rows.begin(), table.rows.end(), [column](const Table::Row& row) {
        return column < row.cells.size() && !row.cells[column].empty() && row.cells[column].size() <= longest_number &&
               row.cells[column].find_first_of("0123456789") <= row.cells[column].find_first_not_of("+-−±<>≤≥— ");
    });
    return 2 * static_cast<std::size_t>(numbers) >= table.rows.size();
}

} // namespace

HtmlReport::HtmlReport(std::string_view title, std::string_view subject, std::string_view date)
    : title_{fmt::format("{}: {}", escaped(title), escaped(subject))},
      body_{fmt::format("<header><p><b>natlock</b> {}</p><p class=\"date\">{}</p><h1>{}</h1></header>\n<section>\n",
                        escaped(title), escaped(date), escaped(subject))} {}

void HtmlReport::verdict(Status status, std::string_view headline, std::string_view detail) {
    body_ += fmt::format("<div class=\"verdict {}\">{}<div><strong>{}</strong><p>{}</p></div></div>\n", name_of(status),
                         mark_of(status), escaped(headline), escaped(detail));
}

void HtmlReport::figures(const std::vector<Figure>& figures) {
    body_ += "<dl class=\"figures\">";
    for (const Figure& figure : figures) {
        body_ += fmt::format("<div><dt>{}</dt><dd>{}<small>{}</small></dd></div>", escaped(figure.label),
                             escaped(figure.value), escaped(figure.note));
    }
    body_ += "</dl>\n";
}

void HtmlReport::findings(const std::vector<Remark>& findings) {
    body_ += "<ul class=\"findings\">\n";
    for (const Remark& finding : findings) {
        body_ += fmt::format("<li>{}<span>{}</span>", mark_of(finding.status), escaped(finding.text));
        if (finding.start) {
            body_ += show_button(*finding.start, finding.length);
        }
        body_ += "</li>\n";
    }
    body_ += "</ul>\n";
}

void HtmlReport::heading(std::string_view text) {
    body_ += fmt::format("<h3>{}</h3>\n", escaped(text));
}

void HtmlReport::paragraph(std::string_view text) {
    body_ += fmt::format("<p>{}</p>\n", escaped(text));
}

void HtmlReport::table(const Table& table) {
    const bool marked =
        std::any_of(table.rows.begin(), table.rows.end(), [](const Table::Row& row) { return row.status.has_value(); });
    const bool timed =
        std::any_of(table.rows.begin(), table.rows.end(), [](const Table::Row& row) { return row.start.has_value(); });
    std::vector<std::string_view> classes;
    body_ += fmt::format(R"(<div class="table{}"><table><thead><tr>{})", timed ? " timed" : "",
                         marked ? R"(<th class="status"></th>)" : "");
    for (const std::string& column : table.columns) {
        classes.emplace_back(holds_numbers(table, classes.size()) ? " class=\"number\"" : "");
        body_ += fmt::format("<th{}>{}</th>", classes.back(), escaped(column));
    }
    body_ += timed ? "<th></th>" : "";
    body_ += "</tr></thead><tbody>\n";
    for (const Table::Row& row : table.rows) {
        body_ +=
            marked ? fmt::format("<tr><td class=\"status\">{}</td>", row.status ? mark_of(*row.status) : "") : "<tr>";
        for (std::size_t column = 0; column < classes.size(); ++column) {
            body_ += fmt::format("<td{}>{}</td>", classes[column],
                                 column < row.cells.size() ? escaped(row.cells[column]) : "");
        }
        if (timed) {
            body_ += fmt::format("<td>{}</td>", row.start ? show_button(*row.start, row.length) : "");
        }
        body_ += "</tr>\n";
    }
    body_ += "</tbody></table></div>\n";
}

void HtmlReport::chart(const Chart& chart) {
    body_ += fmt::format("<figure class=\"{}\"><figcaption>{}</figcaption><div class=\"plot\"></div><p>{}</p>"
                         "<script type=\"application/json\">{}</script></figure>\n",
                         chart.shape == Shape::wide ? "wide" : "half", escaped(chart.title), escaped(chart.note),
                         chart_json(chart));
}

void HtmlReport::next_part(std::string_view title) {
    body_ += fmt::format("</section>\n<section>\n<h2>{}</h2>\n", escaped(title));
}

std::string HtmlReport::page() const {
    return fmt::format(R"(<!DOCTYPE html>
<html lang="en-GB">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<meta name="color-scheme" content="light dark">
<link rel="icon" href="data:,">
<title>{}</title>
<style>
{}</style>
</head>
<body>
<main>
{}</section>
<noscript><p>The charts need JavaScript.</p></noscript>
<footer>Made by {}. <span class="hint">Drag across a chart to zoom, shift-drag to pan, and double-click to see it all.
Ctrl and the wheel zoom too.</span></footer>
</main>
<script>
"use strict";
{}</script>
</body>
</html>
)",
                       title_, report_style, body_, report_maker, report_script);
}

} // namespace natlock::app
