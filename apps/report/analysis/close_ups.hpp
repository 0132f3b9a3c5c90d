#pragma once

#include "report/chart.hpp"

#include <natlock/analysis/report.hpp>
#include <natlock/internal/spectrogram.hpp>

namespace natlock::app {

/// Powers, as ShortSpectrum gives them, as the cells of a Raster from `faintest_drawn` to `strongest_drawn`.
void append_cells(std::span<const float> powers, std::vector<std::uint8_t>& cells);
inline constexpr Dbfs faintest_drawn = -100_dBFS;
inline constexpr Dbfs strongest_drawn = -10_dBFS;

/// Makes a fine spectrogram of the moments around each fault, until its share of the page is used up.
class CloseUpMaker {
public:
    /// Faults are found late, so the samples must come in blocks no longer than this, each before its faults.
    static constexpr Seconds longest_block = 500_ms;

    /// `sharers` is the number of channels that share the page's size.
    CloseUpMaker(Hertz sample_rate, std::size_t sharers);

    void process(std::span<const float> samples);
    void add(const analysis::Fault& fault);
    /// Passes over so many samples that were not recorded.
    void skip(SampleCount samples);
    /// In order of time, and never overlapping.
    std::vector<Raster::CloseUp> finish();

private:
    /// Columns, counted from the start of the history.
    struct Request {
        SampleCount first;
        SampleCount end;
    };

    /// Makes those whose samples have all come or, if no more are to come, as much of each as it can.
    void make_requested(bool at_end);

    Hertz sample_rate_;
    ShortSpectrum spectrum_;
    SampleCount hop_;
    SampleHistory history_;
    SampleCount origin_ = 0; ///< the position in the recording at which the history starts
    SampleCount requested_until_ = 0;
    SampleCount columns_for_dropouts_;
    SampleCount columns_for_others_;
    std::vector<Request> requests_;
    std::vector<Raster::CloseUp> made_;
};

} // namespace natlock::app
