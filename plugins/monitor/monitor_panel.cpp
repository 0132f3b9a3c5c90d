#include "common/plugins.hpp"
#include "common/titles.hpp"
#include "monitor/history_display.hpp"
#include "monitor/history_text.hpp"
#include "panel/file_dialogue.hpp"
#include "panel/graticule.hpp"
#include "panel/panel.hpp"

#include <fmt/format.h>

namespace natlock::plugins {
namespace {

/// The last line-up sequence: the verdict and its reason, the figures, and the response.
class LineupDisplay final : public Display {
public:
    explicit LineupDisplay(const Monitor::Record& record) : Display{"Line-up"}, record_{record} {}

    void paint(juce::Graphics& g) override {
        Area text = area();
        const LineMeasurement* const result = record_.line_up.get();
        if (result != nullptr && !result->response.empty()) {
            draw_response(g, text.removeFromRight(340), *result);
            text.removeFromRight(6);
        }
        draw_glass(g, text);
        text.reduce(10, 6);
        write(g, record_.hearing_sequence ? "LINE-UP: MEASURING…" : "LINE-UP", text.removeFromTop(14),
              {11, paints::dim, Type::plain, Align::left});
        if (result == nullptr) {
            write(g, describe(), text, {13, paints::white, Type::plain, Align::centredLeft});
            return;
        }
        write(g, capitals(verdict()), text.removeFromTop(24), {17, paints::amber, Type::bold, Align::left});
        write(g, figures(), text.removeFromBottom(15), {11.5F, paints::dim, Type::plain, Align::left});
        write(g, finding(), text, {12.5F, paints::white, Type::plain, Align::topLeft});
    }

private:
    static void draw_response(juce::Graphics& g, Area place, const LineMeasurement& result) {
        const auto gain_of = [&](const ToneMeasurement& tone) { return above(tone.level, result.sent_level); };
        double low = result.tones.empty() ? 0 : gain_of(result.tones.front()).value();
        double high = low;
        for (const ToneMeasurement& tone : result.tones) {
            low = std::min(low, gain_of(tone).value());
            high = std::max(high, gain_of(tone).value());
        }
        const Graticule graticule{g, place, "RESPONSE, dB", low - 4, high + 2};
        graticule.draw_response(result.response);
        for (const ToneMeasurement& tone : result.tones) {
            graticule.draw_dot(tone.frequency, gain_of(tone));
        }
    }

    [[nodiscard]] std::string verdict() const { return title_of(name_of(record_.line_up->verdict)); }

    [[nodiscard]] std::string finding() const {
        const LineFinding& first = record_.line_up->findings.front();
        // The library's advice on equalising knows nothing of the plugins.
        return first.reason + " " +
               (first.verdict == Verdict::needs_equaliser
                    ? "Press Save EQ, load the file in the Line Equaliser, and put that before the Monitor."
                    : first.advice);
    }

    [[nodiscard]] std::string figures() const {
        const LineMeasurement& result = *record_.line_up;
        if (!result.whole || !result.shift || !result.clock_offset) {
            return {};
        }
        Decibels worst = result.tones.front().signal_to_noise;
        for (const ToneMeasurement& tone : result.tones) {
            worst = std::min(worst, tone.signal_to_noise);
        }
        return fmt::format("Worst S/N {} dB    Shift {} Hz    Clock {} ppm", figure(worst.value(), 0),
                           figure(result.shift->value(), 1, true), figure(*result.clock_offset / 1_ppm, 0, true));
    }

    [[nodiscard]] std::string describe() const override {
        if (record_.line_up == nullptr) {
            return record_.hearing_sequence ? "A line-up sequence is arriving."
                                            : "No line-up sequence has been heard. To measure the line, set the Tone "
                                              "Sender at the far end to Line-up, or run natlock lineup send there.";
        }
        return (record_.hearing_sequence ? "Measuring again. " : "") + verdict() + ". " + finding() + " " + figures();
    }

    const Monitor::Record& record_;
};

class MonitorPanel final : public Panel {
public:
    MonitorPanel(Processor& processor, Monitor& monitor)
        : Panel{processor, "decoder and line meter", 690}, monitor_{monitor} {
        const auto command = [this] { return record_.command; };
        mount<ToneLamps>({42, 66, 816, 60}, "Tone", command);
        mount<LogicLamps>({42, 132, 234, 56}, "Error signals", command);
        mount_reading({282, 132, 130, 56}, "Level", "dBFS",
                      [](const ToneReading& r) { return figure(r.level.value(), 1); });
        mount_reading({418, 132, 134, 56}, "Frequency error", "Hz", [this](const ToneReading& reading) {
            return figure((reading.frequency - frequency_of(steady_command_)).value(), 1, true);
        });
        mount_reading({558, 132, 108, 56}, "Signal/noise", "dB",
                      [](const ToneReading& reading) { return figure(reading.signal_to_noise.value(), 0); });
        mount<Readout>({672, 132, 90, 56}, "Dropouts", "", [this] { return count_text(record_.faults.dropouts); });
        mount<Readout>({768, 132, 90, 56}, "Hits", "", [this] { return count_text(record_.faults.hits); });
        mount<HistoryDisplay>({42, 194, 816, 192}, record_, span_);
        mount<LineupDisplay>({42, 392, 816, 146}, record_);

        section("Input", {42, 554, 396, 122});
        mount_keys(monitor.channel, {50, 578, 86, 38}, {0, 38});
        mount<Knob>({142, 562, 95, 106}, parameter(monitor.threshold));
        mount<Knob>({239, 562, 95, 106}, parameter(monitor.level));
        mount<Knob>({336, 562, 95, 106}, parameter(monitor.look_ahead));

        section("Record", {452, 554, 406, 122});
        mount<Message>({464, 568, 382, 56}, "Record", [this] {
            const std::string notice = notice_.text();
            return !notice.empty() ? notice
                   : has_audio()   ? "Dropouts and hits are counted about 2 s after they happen."
                                   : "Audio is not running, so the line is not being watched.";
        });
        mount<Key>({461, 630, 97, 40}, "Time span", [this] {
            span_ = span_ < 10_s ? 10_s : span_ < 60_s ? 60_s : 2.5_s;
        });
        mount<Key>({558, 630, 97, 40}, "Save CSV…", [this] { save_history(); });
        mount<Key>({655, 630, 97, 40}, "Save EQ…", [this] { save_equaliser(); });
        mount<Key>({752, 630, 97, 40}, "Clear", [this] { monitor_.clear_record(); });
    }

private:
    void mount_reading(Place place, std::string_view name, std::string_view unit,
                       const std::function<std::string(const ToneReading&)>& text) {
        mount<Readout>(place, name, unit, [this, text] { return steady_ ? text(*steady_) : std::string{no_figure}; });
    }

    /// A count of 0 would say that all is well, so it goes blank too. Any other is still true.
    [[nodiscard]] std::string count_text(std::int64_t count) const {
        constexpr std::int64_t most_shown = 9999;
        return count == 0 && !has_audio() ? std::string{no_figure}
               : count > most_shown       ? fmt::format("{}k", count / 1000)
                                          : std::to_string(count);
    }

    void save_history() {
        history_files_.ask_to_save("Save the history", [this](const juce::File& file) {
            const Monitor::Record whole = monitor_.record(Monitor::longest_history);
            const bool full = whole.history.size() == Monitor::longest_history;
            notice_.show(
                save_text(file, history_csv(whole), full ? ". The history is full, so its oldest rows have gone" : ""));
        });
    }

    void save_equaliser() {
        const auto design = record_.line_up ? equaliser_for(*record_.line_up) : std::nullopt;
        if (!design) {
            notice_.show(
                "There is no equaliser to save: it needs a whole line-up sequence, on a line that did not change.");
            return;
        }
        equaliser_files_.ask_to_save("Save the equaliser file",
                                     [this, text = equaliser_file_text(*design)](const juce::File& file) {
                                         notice_.show(save_text(file, text));
                                     });
    }

    void read_instrument() override {
        record_ = monitor_.record(HistoryDisplay::most_entries);
        if (!has_audio()) {
            record_.command = Command::no_tone;
            record_.reading.reset();
            record_.hearing_sequence = false;
        }
        // Figures that changed at every refresh could not be read.
        if (!steady_ || !record_.reading || abs(record_.now - steady_time_) >= 250_ms) {
            steady_ = record_.reading;
            steady_command_ = record_.command;
            steady_time_ = record_.now;
        }
    }

    Monitor& monitor_;
    Monitor::Record record_;
    std::optional<ToneReading> steady_;
    Command steady_command_ = Command::no_tone;
    Seconds steady_time_;
    Seconds span_ = 10_s;
    Notice notice_;
    FileDialogue history_files_{*this, "history.csv"};
    FileDialogue equaliser_files_{*this, "equaliser.json"};
};

} // namespace

juce::AudioProcessor* new_monitor() {
    return new_processor<Monitor, MonitorPanel>();
}

} // namespace natlock::plugins
