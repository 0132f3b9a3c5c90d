#include "report/analysis/close_ups.hpp"

#include <algorithm>
#include <cmath>

namespace natlock::app {
namespace {

/// A dropout of 10 ms takes more than 20 dB from a frame of this length.
constexpr Seconds close_up_frame = 16_ms;
constexpr SampleCount hops_per_frame = 4;
/// A little more than the page's Show buttons leave on each side of a fault.
constexpr Seconds close_up_margin = 220_ms;
/// Of a longer fault, only the end is drawn.
constexpr Seconds longest_fault_drawn = 1_s;
/// With the longest look-ahead, a fault is known within this time of its end.
constexpr Seconds longest_fault_delay = 3_s;
/// About 100 dropouts and 30 other faults, in 1.4 MB. Hits may be many, and must leave room for later dropouts.
constexpr SampleCount dropout_columns = 12'000;
constexpr SampleCount other_fault_columns = 4'000;

} // namespace

void append_cells(std::span<const float> powers, std::vector<std::uint8_t>& cells) {
    constexpr auto low = static_cast<float>(faintest_drawn.value());
    constexpr auto steps_per_decibel = static_cast<float>(255 / (strongest_drawn.value() - faintest_drawn.value()));
    for (const float power : powers) {
        const float cell = power > 0 ? (10 * std::log10(power) - low) * steps_per_decibel : 0;
        cells.push_back(static_cast<std::uint8_t>(std::lrint(std::clamp(cell, 0.F, 255.F))));
    }
}

CloseUpMaker::CloseUpMaker(Hertz sample_rate, std::size_t sharers)
    : sample_rate_{sample_rate}, spectrum_{sample_rate, close_up_frame}, hop_{spectrum_.frame_length() /
                                                                              hops_per_frame},
      history_{to_samples(close_up_margin + longest_fault_drawn + longest_fault_delay + longest_block, sample_rate),
               spectrum_.frame_length()},
      columns_for_dropouts_{dropout_columns / static_cast<SampleCount>(sharers)},
      columns_for_others_{other_fault_columns / static_cast<SampleCount>(sharers)} {}

void CloseUpMaker::process(std::span<const float> samples) {
    make_requested(false);
    history_.add(samples);
}

void CloseUpMaker::add(const analysis::Fault& fault) {
    const auto column_at = [&](Seconds time) {
        return (to_samples(time, sample_rate_) - origin_ - spectrum_.frame_length() / 2) / hop_;
    };
    const Seconds end = fault.start + fault.duration;
    const Request request{
        std::max(column_at(std::max(fault.start, end - longest_fault_drawn) - close_up_margin), requested_until_),
        column_at(end + close_up_margin) + 1};
    SampleCount& left = fault.kind == analysis::FaultKind::dropout ? columns_for_dropouts_ : columns_for_others_;
    if (request.end > request.first && request.end - request.first <= left) {
        left -= request.end - request.first;
        requested_until_ = request.end;
        requests_.push_back(request);
    }
}

void CloseUpMaker::make_requested(bool at_end) {
    const SampleCount length = spectrum_.frame_length();
    const SampleCount first_held = (history_.begin() + hop_ - 1) / hop_;
    const SampleCount end_held = (history_.end() - length + hop_) / hop_;
    auto request = requests_.begin();
    for (; request != requests_.end() && (at_end || request->end <= end_held); ++request) {
        const SampleCount first = std::max(request->first, first_held);
        // Each column is centred on its frame.
        Raster::CloseUp close_up{.start = to_seconds(origin_ + first * hop_ + (length - hop_) / 2, sample_rate_),
                                 .column_length = to_seconds(hop_, sample_rate_),
                                 .rows = spectrum_.bins(),
                                 .row_height = spectrum_.bin_width().value()};
        for (SampleCount column = first; column < std::min(request->end, end_held); ++column) {
            append_cells(spectrum_.of(history_.frame(column * hop_, length)), close_up.cells);
        }
        if (!close_up.cells.empty()) {
            made_.push_back(std::move(close_up));
        }
    }
    requests_.erase(requests_.begin(), request);
}

void CloseUpMaker::skip(SampleCount samples) {
    if (samples > 0) {
        make_requested(true);
        origin_ += history_.end() + samples;
        history_.reset();
        requested_until_ = 0;
    }
}

std::vector<Raster::CloseUp> CloseUpMaker::finish() {
    make_requested(true);
    return std::move(made_);
}

} // namespace natlock::app
