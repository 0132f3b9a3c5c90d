#pragma once

// A recording that plays at the wrong speed has all its tones off by one ratio. The decoder then hears nothing or, as
// the tones are evenly spaced, takes each for its neighbour. These classes notice that, and measure the ratio.

#include <natlock/decoder/decoder.hpp>

#include <algorithm>

namespace natlock::analysis {

/// The decoder reads tones that are off by up to this share of their frequency.
inline constexpr double decoded_speed_range = 0.012;
/// Up to this, the tones alone give the speed. At half their spacing, 4.7%, each could as well be its neighbour.
inline constexpr double found_speed_range = 0.042;

/// How some tones compare with those of the eight that they are taken for. Each ratio is above 1 if they are high.
struct Tuning {
    /// Whether one ratio fits them all, as it does when the speed is wrong.
    [[nodiscard]] bool is_one_ratio() const;
    /// The speed, 44.1/48 or its inverse, that would make their neighbours sound like this.
    [[nodiscard]] std::optional<double> mistaken_rate() const;

    double speed = 1; ///< the mean ratio
    double lowest = 1;
    double highest = 1;
    int tones = 0; ///< how many of the eight were heard
    bool has_normal = false;
    Dbfs weakest;
    std::optional<SampleCount> start_sample; ///< nothing if this describes the whole recording
    Command commonest = Command::no_tone;    ///< given only for tones that were not decoded
};

struct Mistuning {
    /// Tones that were decoded, but are all off to one side in a way that no coder and carrier system explain.
    std::optional<Tuning> decoded;
    /// Steady tones on the spacing of the eight that were not decoded, being too far off or too weak. If the speed is
    /// beyond found_speed_range it is a guess, which takes the commonest tone for Normal.
    std::optional<Tuning> unread;
};

/// Watches a decoder for signs that its input is mistuned. While there is a tone it only adds up the spans' readings;
/// otherwise it takes at most two short spectra a second, on average. It allocates, so it is not for an audio thread.
class TuningMonitor {
public:
    /// Throws std::invalid_argument for a rate outside 8 to 192 kHz.
    TuningMonitor(Hertz sample_rate, const DecoderSettings& settings);
    TuningMonitor(TuningMonitor&& other) noexcept;
    TuningMonitor& operator=(TuningMonitor&& other) noexcept;
    ~TuningMonitor();

    /// Hands the samples in pieces to `decode`, which returns the decoder's command after each, and add()s its spans.
    template <std::invocable<std::span<const float>> Decode>
    void process(std::span<const float> samples, Decode decode) {
        while (!samples.empty()) {
            const std::span<const float> piece = samples.first(std::min(samples.size(), samples_wanted()));
            take(piece, decode(piece));
            samples = samples.subspan(piece.size());
        }
    }
    void add(const ToneSpan& span);
    /// Passes over samples that were not recorded.
    void skip(SampleCount samples);
    /// Ends the stream.
    Mistuning finish();

private:
    [[nodiscard]] std::size_t samples_wanted() const;
    void take(std::span<const float> samples, Command command);

    struct State;
    std::unique_ptr<State> state_;
};

/// Finds the speed of a recording, within found_speed_range, from its first steady tones. One tone alone that is not
/// near Normal is used only if nothing better comes, and never if it is a line-up tone of about 1 kHz.
class SpeedFinder {
public:
    /// Throws std::invalid_argument for a rate outside 8 to 192 kHz.
    explicit SpeedFinder(Hertz sample_rate);
    SpeedFinder(SpeedFinder&& other) noexcept;
    SpeedFinder& operator=(SpeedFinder&& other) noexcept;
    ~SpeedFinder();

    void process(std::span<const float> samples);
    /// It has heard about ten seconds of the tones, and ignores the rest.
    [[nodiscard]] bool has_enough() const;
    /// Ends the stream.
    std::optional<Tuning> finish();

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace natlock::analysis
