#include "common/plugins.hpp"
#include "equaliser/line_equaliser.hpp"
#include "panel/file_dialogue.hpp"
#include "panel/graticule.hpp"
#include "panel/panel.hpp"

#include <natlock/equaliser/lineup.hpp>

#include <fmt/format.h>

namespace natlock::plugins {
namespace {

constexpr Decibels level_tolerance = lineup_limits::level_spread / 2; // either way
constexpr juce::int64 largest_file = 1 << 20;

/// What the panel shows, worked out from a filter like the one in use.
struct View {
    LineEqualiser::Report report;
    std::vector<ResponsePoint> response;
    std::array<Decibels, tone_count> tone_gains{};

    void update(LineEqualiser::Report latest, Hertz sample_rate) {
        if (response.empty() || latest.whole != report.whole) {
            const Equaliser filter{sample_rate, latest.whole};
            constexpr int points = 160;
            response.clear();
            for (int point = 0; point <= points; ++point) {
                response.push_back(filter.response(
                    noise_band_low * std::pow(noise_band_high / noise_band_low, static_cast<double>(point) / points)));
            }
            for (const Command tone : all_tones) {
                tone_gains[index_of(tone)] = filter.response(frequency_of(tone)).gain;
            }
        }
        report = std::move(latest);
    }

    /// A tone's level in dBm, before and after the equaliser.
    [[nodiscard]] std::optional<std::pair<double, double>> levels(Command tone) const {
        const auto level = report.arriving[index_of(tone)];
        const Decibels in = above(level.value_or(line_up_level), line_up_level);
        return level ? std::optional{std::pair{in.value(), (in + tone_gains[index_of(tone)]).value()}} : std::nullopt;
    }
};

class ResponseDisplay final : public Display {
public:
    explicit ResponseDisplay(const View& view) : Display{"Response"}, view_{view} {}

    void paint(juce::Graphics& g) override {
        const auto [least, most] = std::minmax_element(view_.tone_gains.begin(), view_.tone_gains.end());
        const Graticule graticule{g, area(), "RESPONSE, dB", least->value() - 14, most->value() + 3};
        graticule.draw_response(view_.response);
        for (const Command tone : all_tones) {
            graticule.draw_dot(frequency_of(tone), view_.tone_gains[index_of(tone)]);
        }
    }

private:
    [[nodiscard]] std::string describe() const override {
        std::string text;
        for (const Decibels gain : view_.tone_gains) {
            text += figure(gain.value(), 1, true) + " ";
        }
        return text + "dB";
    }

    const View& view_;
};

class LevelsDisplay final : public Display {
public:
    explicit LevelsDisplay(const View& view) : Display{"Tone levels"}, view_{view} {}

    void paint(juce::Graphics& g) override {
        double low = -9;
        double high = 4;
        for (const Command tone : all_tones) {
            const auto [in, out] = view_.levels(tone).value_or(std::pair{0.0, 0.0});
            low = std::min({low, in - 2, out - 2});
            high = std::max({high, in + 1, out + 1});
        }
        const Graticule graticule{g, area(), "TONE LEVELS, dBm", low, high};
        const Area place = graticule.place();
        const float pitch = place.getWidth() / tone_count;
        for (const Command tone : all_tones) {
            const float x = std::round(place.getX() + pitch * (static_cast<float>(index_of(tone)) + 0.5F));
            graticule.label_foot(figure(frequency_of(tone).value(), 0), x);
            if (const auto levels = view_.levels(tone)) {
                draw_bar(g, place.withX(x - 15).withWidth(11).withTop(graticule.y_of(levels->first)), false);
                draw_bar(g, place.withX(x - 2).withWidth(17).withTop(graticule.y_of(levels->second)), true);
            } else {
                write(g, no_figure, {x - 10, place.getBottom() - 18, 20, 14}, {12, paints::dim});
            }
        }
        for (const Decibels limit : {-level_tolerance, level_tolerance}) {
            juce::Path line;
            line.startNewSubPath(place.getX(), graticule.y_of(limit.value()));
            line.lineTo(place.getRight(), graticule.y_of(limit.value()));
            g.setColour(paints::white.withAlpha(0.7F));
            draw_dashes(g, line, 1);
        }
        Area key = area().reduced(9, 5).withHeight(14).removeFromRight(104);
        for (const bool out : {false, true}) {
            draw_bar(g, key.removeFromLeft(11).reduced(0, 2), out);
            write(g, out ? "OUT" : "IN", key.removeFromLeft(38).withTrimmedLeft(5),
                  {11, paints::dim, Type::plain, Align::left});
        }
    }

private:
    static void draw_bar(juce::Graphics& g, Area bar, bool out) {
        g.setColour(out ? paints::amber : paints::blue);
        out ? g.fillRect(bar) : g.drawRect(bar, 1.5F);
    }

    [[nodiscard]] std::string describe() const override {
        std::string text;
        for (const Command tone : all_tones) {
            const auto levels = view_.levels(tone);
            text += levels ? figure(levels->first, 1) + " to " + figure(levels->second, 1) + "; " : "not heard; ";
        }
        return text + "dBm";
    }

    const View& view_;
};

class EqualiserPanel final : public Panel, public juce::FileDragAndDropTarget {
public:
    EqualiserPanel(Processor& processor, LineEqualiser& equaliser)
        : Panel{processor, "levels the eight tones", 520}, processor_{processor}, equaliser_{equaliser} {
        mount<ResponseDisplay>({42, 68, 404, 270}, view_);
        mount<LevelsDisplay>({454, 68, 404, 270}, view_);

        section("By hand", {42, 356, 236, 148});
        mount<Knob>({54, 366, 104, 128}, parameter(equaliser.gain));
        mount<Knob>({162, 366, 104, 128}, parameter(equaliser.slope));

        section("Stored design", {292, 356, 388, 148});
        mount<Message>({304, 370, 364, 80}, "Design", [this] { return description(); });
        mount<Key>({301, 456, 93, 40}, parameter(equaliser.learn));
        mount<Key>({393, 456, 93, 40}, "Load…", [this] {
            files_.ask_to_load("Load an equaliser file", [this](const juce::File& file) { load(file); });
        });
        mount<Key>({485, 456, 93, 40}, "Save…", [this] {
            files_.ask_to_save("Save the equaliser file", [this](const juce::File& file) { save(file); });
        });
        mount<Key>({577, 456, 93, 40}, "Flat", [this] { replace({}, {}); });

        section("Spread of tones", {694, 356, 164, 148});
        mount<Readout>({706, 370, 140, 58}, "In", "dB", [this] { return spread(false); });
        mount<Readout>({706, 435, 140, 58}, "Out", "dB", [this] { return spread(true); });
    }

    bool isInterestedInFileDrag(const juce::StringArray& files) override { return files.size() == 1; }
    void filesDropped(const juce::StringArray& files, int /*x*/, int /*y*/) override { load(files[0]); }

private:
    void read_instrument() override {
        LineEqualiser::Report report = equaliser_.report();
        if (!has_audio()) {
            report.arriving = {};
        }
        view_.update(std::move(report), processor_.working_rate().value_or(48_kHz));
    }

    [[nodiscard]] std::string spread(bool out) const {
        std::vector<double> heard;
        for (const Command tone : all_tones) {
            if (const auto levels = view_.levels(tone)) {
                heard.push_back(out ? levels->second : levels->first);
            }
        }
        std::sort(heard.begin(), heard.end());
        return heard.size() < 2 ? std::string{no_figure} : figure(heard.back() - heard.front(), 1);
    }

    [[nodiscard]] std::string description() const {
        const LineEqualiser::Report& report = view_.report;
        if (std::string notice = notice_.text(); !notice.empty()) {
            return notice;
        }
        if (equaliser_.learn.is_on()) {
            const auto heard = std::count_if(report.arriving.begin(), report.arriving.end(),
                                             [](const auto& level) { return level.has_value(); });
            return fmt::format("Learning from the line: {} of {} tones heard.\nRelease Learn to hold the design.",
                               heard, tone_count);
        }
        return report.learned ? "Holding the design learned from the line.\nTurning Gain or Slope moves it from there."
               : !report.file_name.empty()
                   ? "The design is from " + report.file_name + ".\nGain and Slope act on top of it."
                   : "None: Gain and Slope act alone.\nLearn from the line, or load an equaliser file.";
    }

    /// Makes the equaliser do just what the design says.
    void replace(const EqualiserDesign& design, const std::string& file_name) {
        for (const Setting* setting : equaliser_.settings()) {
            parameter(*setting).click_to(setting->initial_position());
        }
        equaliser_.store(design, file_name);
        notice_ = {};
        processor_.updateHostDisplay(juce::AudioProcessor::ChangeDetails{}.withNonParameterStateChanged(true));
    }

    void load(const juce::File& file) {
        const std::string name = file.getFileName().toStdString();
        try {
            if (!file.existsAsFile() || !file.hasReadAccess() || file.getSize() == 0 || file.getSize() > largest_file) {
                throw std::invalid_argument{"it is unreadable, empty, or too large to be an equaliser file"};
            }
            replace(parse_equaliser_file(file.loadFileAsString().toStdString()), name);
        } catch (const std::invalid_argument& error) {
            notice_.show(fmt::format("Cannot load {}: {}. Nothing has changed.", name, error.what()));
        }
    }

    void save(const juce::File& file) {
        notice_.show(save_text(file, equaliser_file_text(equaliser_.report().whole), ", with Gain and Slope included"));
    }

    Processor& processor_;
    LineEqualiser& equaliser_;
    View view_;
    Notice notice_;
    FileDialogue files_{*this, "equaliser.json"};
};

} // namespace

juce::AudioProcessor* new_equaliser() {
    return new_processor<LineEqualiser, EqualiserPanel>();
}

} // namespace natlock::plugins
