#pragma once

#include "report/chart.hpp"
#include "report/remark.hpp"

#include <string>
#include <string_view>
#include <vector>

namespace natlock::app {

/// A headline number: {"Locked at", "4:05.2", "and held for 30 s"}.
struct Figure {
    std::string label{};
    std::string value{};
    std::string note{};
};

/// Columns of numbers are set flush right. A row with a status gets its mark, and one with a start a
/// button that zooms the charts to it.
struct Table {
    struct Row {
        std::vector<std::string> cells{};
        std::optional<Status> status{};
        std::optional<Seconds> start{};
        Seconds length{};
    };
    std::vector<std::string> columns{};
    std::vector<Row> rows{};
};

/// One self-contained page, built from the top down; begin with the verdict. Every string is plain text.
class HtmlReport {
public:
    /// The kind of report ("Line-up"), what it is about (a file's name), and its date, if that is known
    /// ("Measured 2026-03-14 21:05:00").
    HtmlReport(std::string_view title, std::string_view subject, std::string_view date = {});

    void verdict(Status status, std::string_view headline, std::string_view detail = {});
    void figures(const std::vector<Figure>& figures);
    void findings(const std::vector<Remark>& findings);
    void heading(std::string_view text);
    void paragraph(std::string_view text);
    void table(const Table& table);
    void chart(const Chart& chart);
    /// Starts on another file, channel or signal. Time axes zoom together within a part.
    void next_part(std::string_view title);

    [[nodiscard]] std::string page() const;

private:
    std::string title_;
    std::string body_;
};

} // namespace natlock::app
