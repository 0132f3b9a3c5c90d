#include "cli/audio_options.hpp"

#include "io/text/text_encoding.hpp"

#include <natlock/internal/number_text.hpp>

#include <natlock/decoder/decoder.hpp>

#include <fmt/format.h>

#include <numeric>

namespace natlock::app {
namespace {

constexpr Range<Dbfs> level_range{-120_dBFS, 0_dBFS};

std::vector<std::pair<std::string, Encoding>> encodings() {
    return {{"u8", Encoding::u8},   {"s16", Encoding::s16}, {"s24", Encoding::s24},    {"s32", Encoding::s32},
            {"f32", Encoding::f32}, {"f64", Encoding::f64}, {"alaw", Encoding::a_law}, {"ulaw", Encoding::mu_law}};
}

template <class Target>
Option& add_whole_rate(CommandLine& command, Target& rate, const std::string& help) {
    Option& option = command.option("--rate", rate, help, {{lowest_sample_rate, highest_sample_rate}});
    option.store = [&rate, store = option.store](const std::string& text) {
        store(text);
        const std::optional<Hertz> stored{rate};
        const double hertz = stored->value();
        if (std::abs(hertz - std::round(hertz)) > 1e-6) {
            throw UsageError{fmt::format("{} is not a whole number of samples a second", text)};
        }
        rate = Hertz{std::round(hertz)};
    };
    return option;
}

} // namespace

Option& add_rate_option(CommandLine& command, Hertz& rate) {
    return add_whole_rate(command, rate, "Sample rate");
}

Option& add_rate_option(CommandLine& command, std::optional<Hertz>& rate, const std::string& help) {
    return add_whole_rate(command, rate, help);
}

Option& add_level_option(CommandLine& command, Dbfs& level) {
    return command.option("--level", level, "Level of the tones; -18 dBFS stands for 0 dBm", {level_range});
}

Option& add_threshold_option(CommandLine& command, Dbfs& threshold) {
    return command.option("--threshold", threshold, "A tone below this level is no-tone", {level_range});
}

Option& add_look_ahead_option(CommandLine& command, Seconds& look_ahead) {
    return command.option("--look-ahead", look_ahead, "How long the decoder may wait; 200ms reads far worse lines",
                          {{0_s, longest_look_ahead}});
}

Option& add_seed_option(CommandLine& command, std::uint64_t& seed) {
    return command.option("--seed", seed, "Seed for all that is random; the same seed gives the same result");
}

Option& add_seconds_option(CommandLine& command, std::optional<Seconds>& seconds, const std::string& help) {
    return command.option("--seconds", seconds, help, {{1_ms, longest_run}});
}

Option& add_encoding_option(CommandLine& command, std::optional<Encoding>& encoding) {
    return command.choice("--encoding", encoding, "How the output's samples are stored", encodings());
}

Option& add_equaliser_option(CommandLine& command, std::string& path) {
    return command.option("--eq", path, "An equaliser file, as made by --save-eq").named("FILE");
}

std::optional<EqualiserDesign> read_equaliser_option(const std::string& path) {
    constexpr std::size_t largest_bytes = 1U << 20U;
    try {
        return path.empty() ? std::nullopt : std::optional{parse_equaliser_file(read_text_file(path, largest_bytes))};
    } catch (const std::invalid_argument& error) {
        throw Failure{"cannot use " + (path == "-" ? "standard input" : path) + " as an equaliser: " + error.what() +
                      ". Equaliser files are made by --save-eq."};
    }
}

Option& add_channel_option(CommandLine& command, std::optional<int>& channel, std::string help) {
    return command.add("--channel", std::move(help), "N|all", [&channel](const std::string& text) {
        channel = lower_case(text) == "all" ? std::nullopt : std::optional{OptionValue<int>::read(text)};
        if (channel && *channel < 1) {
            throw UsageError{"channels count from 1"};
        }
    });
}

std::vector<int> chosen_channels(std::optional<int> channel, int channels, const std::string& input_name) {
    if (channel > channels) {
        throw Failure{fmt::format("there is no channel {}: {} has {}", *channel, input_name, channels)};
    }
    std::vector<int> chosen(static_cast<std::size_t>(channel ? 1 : channels));
    std::iota(chosen.begin(), chosen.end(), channel.value_or(1) - 1);
    return chosen;
}

void RawOptions::add_to(CommandLine& command, const std::string& rate_help) {
    command.choice("--raw", encoding, "The input has no header, and its samples are little-endian", encodings());
    add_whole_rate(command, rate, rate_help);
    command.option("--channels", channels, "Channels in input that has no header (default 1)", {{1, most_channels}});
}

std::optional<AudioFormat> RawOptions::format() const {
    if (!encoding && (rate || channels)) {
        throw UsageError{"--rate and --channels describe input that has no header: give --raw too, such as --raw s16"};
    }
    if (encoding && !rate) {
        throw UsageError{"--raw needs --rate"};
    }
    return encoding ? std::optional{AudioFormat{*rate, channels.value_or(1), *encoding}} : std::nullopt;
}

} // namespace natlock::app
