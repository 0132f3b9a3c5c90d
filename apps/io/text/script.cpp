#include "io/text/script.hpp"

#include "io/audio/audio_format.hpp"
#include "io/errors.hpp"
#include "io/text/script_row.hpp"
#include "io/text/voltages.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

namespace natlock::app {
namespace {

constexpr std::size_t longest_row_bytes = 4096;
constexpr std::size_t most_warnings = 10;
constexpr int script_version = 1;

std::string in_quotes(std::string_view text) {
    constexpr std::size_t shown = 40;
    return fmt::format("'{}{}'", text.substr(0, shown), text.size() > shown ? "..." : "");
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 0; j < b.size(); ++j) {
            diagonal =
                std::exchange(row[j + 1], std::min({row[j] + 1, row[j + 1] + 1, diagonal + (letter == b[j] ? 0 : 1)}));
        }
    }
    return row.back();
}

std::optional<Command> misspelling_of(const std::string& name) {
    for (std::size_t index = 0; index <= tone_count; ++index) {
        const std::string_view right = name_of(static_cast<Command>(index));
        if (edit_distance(lower_case(name), right) <= (right.size() > 4 ? 2U : 1U)) {
            return static_cast<Command>(index);
        }
    }
    return std::nullopt;
}

bool starts_with_command(std::string_view text) {
    for (std::size_t end = 1; end < std::min(text.size(), std::size_t{20}); ++end) {
        if (std::string_view{" \t,;:|"}.find(text[end]) != std::string_view::npos &&
            command_named(text.substr(0, end))) {
            return true;
        }
    }
    return false;
}

bool counts_samples(std::string_view unit) {
    return unit == "samples" || unit == "sample";
}

std::optional<Seconds> length_of(std::string_view unit, Hertz sample_rate) {
    if (unit == "pictures" || unit == "picture" || unit == "frames" || unit == "frame") {
        return picture_period;
    }
    return counts_samples(unit) ? 1 / sample_rate : time_unit(unit);
}

/// Whether a number is written like 48,000 or 1.500, so that the mark could be a thousands separator.
bool is_grouped(std::string_view text, char mark) {
    text = text.substr(0, text.find_first_not_of(std::string{"0123456789"} + mark));
    bool grouped = text.size() > 4 && text.size() % 4 != 0 && text[0] != '0';
    for (std::size_t i = 0; i < text.size(); ++i) {
        grouped = grouped && (text[i] == mark) == ((text.size() - i) % 4 == 0);
    }
    return grouped;
}

class ScriptReader {
public:
    explicit ScriptReader(Hertz sample_rate) : sample_rate_{sample_rate} {}

    void read_line(std::string_view line, std::size_t number) {
        check_version(line);
        const std::string_view content = script_row_content(line);
        if (content.empty()) {
            return;
        }
        if (content.size() > longest_row_bytes) {
            throw Failure{fmt::format("it is longer than the limit of {} bytes", longest_row_bytes)};
        }
        // A header may come again where two files have been joined.
        if (auto header = content.find_first_of("0123456789") == std::string_view::npos ? read_script_header(content)
                                                                                        : std::nullopt) {
            columns_ = std::move(header);
            return;
        }
        const ScriptRow row = split_script_row(content, columns_);
        if (const auto command = command_named(row.command)) {
            add(*command, row, number);
        } else if (const std::string unit = lower_case(row.duration.empty() ? row.command : row.duration);
                   columns_ && tracks_.empty() && length_of(unit, sample_rate_)) {
            columns_->default_unit = unit; // a row of units under the header
        } else if (voltages_length(row.command, false) > 0 || (columns_ && !columns_->voltages.empty())) {
            const CodedVoltages coded = read_voltages(row.command);
            if (coded.doubt && ++doubtful_rows_ <= most_warnings) {
                script_.warnings.push_back(fmt::format("line {}: {}", number, *coded.doubt));
            }
            add(coded.tone, row, number);
        } else if (is_title(row)) {
            if ((has_time(row) || starts_with_command(row.command)) && script_.warnings.size() < most_warnings) {
                script_.warnings.push_back(
                    fmt::format("line {}: {} is taken as a title, and not sent", number, in_quotes(trimmed(content))));
            }
        } else {
            const auto meant = misspelling_of(row.command);
            throw Failure{fmt::format(
                "{} is not a command{}", in_quotes(row.command.empty() ? trimmed(content) : row.command),
                meant ? fmt::format("; did you mean {}?", name_of(*meant)) : " (natlock encode --help lists them)")};
        }
    }

    Script finish() {
        if (std::none_of(tracks_.begin(), tracks_.end(),
                         [](const auto& track) { return track.second.cues.back().end_sample > 0; })) {
            throw Failure{"it has no command that lasts any time; a row looks like: advance 40ms"};
        }
        if (doubtful_rows_ > most_warnings) {
            script_.warnings.push_back(fmt::format("{} rows in all have such voltages", doubtful_rows_));
        }
        for (auto& [channel, track] : tracks_) {
            script_.channels.push_back(std::move(track.cues));
        }
        return std::move(script_);
    }

private:
    struct Track {
        std::vector<Cue> cues;
        long double samples = 0; ///< the running total, unrounded
    };

    static void check_version(std::string_view line) {
        if (constexpr std::string_view mark = "# natlock script version "; line.starts_with(mark)) {
            if (const auto version = read_amount(line.substr(mark.size()));
                version && version->number > script_version) {
                throw Failure{fmt::format("this is a version {} script, and this natlock reads version {}",
                                          version->number, script_version)};
            }
        }
    }

    [[nodiscard]] bool has_time(const ScriptRow& row) const {
        const auto amount = read_amount(row.duration);
        return amount && (length_of(amount->unit, sample_rate_) || (amount->unit.empty() && amount->number < 1));
    }

    /// A row above the header and the first command is a title, unless it looks like a command that has been mistyped.
    [[nodiscard]] bool is_title(const ScriptRow& row) const {
        const bool few_words = std::count(row.command.begin(), row.command.end(), ' ') < 2;
        return tracks_.empty() && !columns_ && !misspelling_of(row.command) && !(few_words && has_time(row));
    }

    long double samples_in(const ScriptRow& row, std::size_t line) {
        std::string text = row.duration;
        const std::string ending =
            lower_case(trimmed(std::string_view{text}.substr(text.find_last_of("0123456789") + 1)));
        const std::string usual_unit = columns_ && !columns_->default_unit.empty() ? columns_->default_unit : "s";
        const bool whole = counts_samples(ending.empty() ? usual_unit : ending);
        for (const char mark : {',', '.', ' ', '\''}) {
            const bool has_decimals = text.find(mark == ',' ? '.' : ',') != std::string::npos;
            if (is_grouped(text, mark) && (whole || has_decimals || mark == ' ' || mark == '\'')) {
                std::erase(text, mark);
            }
        }
        const auto amount = read_amount(text);
        const auto unit =
            amount ? length_of(amount->unit.empty() ? usual_unit : amount->unit, sample_rate_) : std::nullopt;
        if (!unit) {
            throw Failure{row.duration.empty()
                              ? fmt::format("{} needs a duration, such as 40ms", row.command)
                              : fmt::format("{} is not a duration: give a number and s, ms, samples or pictures",
                                            in_quotes(row.duration))};
        }
        if (amount->number < 0 || (whole && amount->number != std::floor(amount->number))) {
            throw Failure{fmt::format("the duration {} is {}", in_quotes(row.duration),
                                      amount->number < 0 ? "negative" : "not a whole number of samples")};
        }
        if (is_grouped(text, ',') && !(columns_ && columns_->separator == ';') &&
            !std::exchange(warned_of_comma_, true)) {
            script_.warnings.push_back(
                fmt::format("line {}: the comma in {} is taken as a decimal comma", line, in_quotes(row.duration)));
        }
        return static_cast<long double>(amount->number) *
               (whole ? 1 : static_cast<long double>(unit->value()) * sample_rate_.value());
    }

    static int channel_of(const ScriptRow& row) {
        const auto amount = row.channel.empty() ? Amount{1, ""} : read_amount(row.channel);
        if (!amount || !amount->unit.empty() || amount->number < 1 || amount->number > most_channels ||
            amount->number != std::floor(amount->number)) {
            throw Failure{fmt::format("{} is not a channel from 1 to {}", in_quotes(row.channel), most_channels)};
        }
        return static_cast<int>(amount->number);
    }

    void add(Command command, const ScriptRow& row, std::size_t line) {
        const long double samples = samples_in(row, line);
        Track& track = tracks_[channel_of(row)];
        track.samples += samples;
        if (track.samples > longest_run * sample_rate_) {
            throw Failure{fmt::format("the script passes the limit of {} days", longest_run / 86400_s)};
        }
        // Decimal times are not exact in binary; the nudge makes a true half round up whichever way they fell.
        track.cues.push_back({command, std::llround(track.samples + 1e-5L)});
    }

    Hertz sample_rate_;
    std::optional<ScriptColumns> columns_;
    std::map<int, Track> tracks_;
    Script script_;
    bool warned_of_comma_ = false;
    std::size_t doubtful_rows_ = 0;
};

} // namespace

Script parse_script(std::string_view text, Hertz sample_rate) {
    ScriptReader reader{sample_rate};
    for (std::size_t number = 1; !text.empty(); ++number) {
        const std::string_view line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(line.size() + 1, text.size()));
        try {
            reader.read_line(line, number);
        } catch (const Failure& failure) {
            throw Failure{fmt::format("line {}: {}", number, failure.what())};
        }
    }
    return reader.finish();
}

} // namespace natlock::app
