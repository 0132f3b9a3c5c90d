#include <natlock/analysis/tuning.hpp>

#include "tone_offsets.hpp"
#include "tone_survey.hpp"

namespace natlock::analysis {
namespace {

/// Tones whose ratios are within this of one another share a speed. The coder's own 1 Hz is 0.1%.
constexpr double one_ratio_range = 0.0025;
/// On average. This keeps the monitor's cost to a small part of the decoder's on a line with no tone.
constexpr Hertz monitor_spectrum_rate = 2_Hz;
/// A passage between two silences is judged apart from the rest only if it has so many tones. One tone may be wow.
constexpr int fewest_tones_in_passage = 3;
/// About five seconds of tone.
constexpr std::size_t ample_observations = 100;

bool is_better(const SpacingFit& fit, const std::optional<SpacingFit>& best) {
    return !best || std::pair{!fit.doubtful, fit.observations} > std::pair{!best->doubtful, best->observations};
}

bool is_ample(const std::optional<SpacingFit>& fit) {
    return fit && !fit->doubtful && fit->observations >= ample_observations;
}

} // namespace

bool Tuning::is_one_ratio() const {
    return highest - lowest <= one_ratio_range;
}

std::optional<double> Tuning::mistaken_rate() const {
    for (const double ratio : {44.1_kHz / 48_kHz, 48_kHz / 44.1_kHz}) {
        const double as_neighbours = std::exp(std::remainder(std::log(ratio), tone_spacing));
        if (is_one_ratio() && std::abs(speed - as_neighbours) <= one_ratio_range) {
            return ratio;
        }
    }
    return std::nullopt;
}

struct TuningMonitor::State {
    void weigh(const SpacingFit& fit) {
        const bool off = std::abs(fit.tuning.speed - 1) > decoded_speed_range;
        const bool may_be_a_note = off && fit.doubtful && fit.observations < ample_observations;
        if ((off || fit.tuning.weakest < threshold) && !may_be_a_note && is_better(fit, unread) && !is_ample(unread)) {
            unread = fit;
        }
    }

    void end_passage() {
        if (!passage_start) {
            return;
        }
        if (auto tuning = passage.mistuning();
            tuning && tuning->tones >= fewest_tones_in_passage && !mistuned_passage) {
            tuning->start_sample = passage_start;
            mistuned_passage = tuning;
        }
        whole.add(passage);
        passage = {};
        passage_start.reset();
    }

    Hertz sample_rate;
    Dbfs threshold;
    ToneSurvey survey{sample_rate, monitor_spectrum_rate};
    std::optional<SpacingFit> unread{};
    ToneOffsets whole{};
    ToneOffsets passage{};
    std::optional<SampleCount> passage_start{};
    std::optional<Tuning> mistuned_passage{}; ///< the first
};

TuningMonitor::TuningMonitor(Hertz sample_rate, const DecoderSettings& settings)
    : state_{std::make_unique<State>(State{sample_rate, settings.threshold})} {}
TuningMonitor::TuningMonitor(TuningMonitor&& other) noexcept = default;
TuningMonitor& TuningMonitor::operator=(TuningMonitor&& other) noexcept = default;
TuningMonitor::~TuningMonitor() = default;

std::size_t TuningMonitor::samples_wanted() const {
    return state_->survey.samples_wanted();
}

void TuningMonitor::take(std::span<const float> samples, Command command) {
    state_->survey.take(samples, command != Command::no_tone, [this](const SpacingFit& fit) { state_->weigh(fit); });
}

void TuningMonitor::add(const ToneSpan& span) {
    State& state = *state_;
    if (!span.reading) {
        state.end_passage();
        return;
    }
    state.passage_start = state.passage_start.value_or(span.start_sample);
    state.passage.add(span.command, to_seconds(span.end_sample - span.start_sample, state.sample_rate), *span.reading);
}

void TuningMonitor::skip(SampleCount samples) {
    state_->survey.skip(samples, [this](const SpacingFit& fit) { state_->weigh(fit); });
    state_->end_passage();
}

Mistuning TuningMonitor::finish() {
    skip(0);
    const std::optional<Tuning> whole = state_->whole.mistuning();
    return {whole ? whole : state_->mistuned_passage,
            state_->unread ? std::optional{state_->unread->tuning} : std::nullopt};
}

struct SpeedFinder::State {
    void weigh(const SpacingFit& fit) {
        if (std::abs(fit.tuning.speed - 1) <= found_speed_range && is_better(fit, best)) {
            best = fit;
        }
    }

    ToneSurvey survey;
    std::optional<SpacingFit> best{};
};

SpeedFinder::SpeedFinder(Hertz sample_rate) : state_{std::make_unique<State>(State{{sample_rate, std::nullopt}})} {}
SpeedFinder::SpeedFinder(SpeedFinder&& other) noexcept = default;
SpeedFinder& SpeedFinder::operator=(SpeedFinder&& other) noexcept = default;
SpeedFinder::~SpeedFinder() = default;

void SpeedFinder::process(std::span<const float> samples) {
    while (!samples.empty() && !has_enough()) {
        const std::size_t count = std::min(samples.size(), state_->survey.samples_wanted());
        state_->survey.take(samples.first(count), false, [this](const SpacingFit& fit) { state_->weigh(fit); });
        samples = samples.subspan(count);
    }
}

bool SpeedFinder::has_enough() const {
    return is_ample(state_->best);
}

std::optional<Tuning> SpeedFinder::finish() {
    state_->survey.skip(0, [this](const SpacingFit& fit) { state_->weigh(fit); });
    return state_->best ? std::optional{state_->best->tuning} : std::nullopt;
}

} // namespace natlock::analysis
