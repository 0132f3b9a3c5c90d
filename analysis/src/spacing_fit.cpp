// On a log scale the eight tones are evenly spaced, so a tone's distance from Normal is a whole number of steps plus a
// remainder. At any one speed all tones share the remainder, and it is the log of the speed. Offsets here are such
// logs: 0.01 is 1%. The tests in tuning_test.cpp guard the constants from both sides.

#include "spacing_fit.hpp"

#include <natlock/internal/statistics.hpp>

#include <map>

namespace natlock::analysis {
namespace {

/// The remainders that are tried, so far apart.
constexpr double trial_interval = 0.002;
/// An observation fits within this. It allows for wow, noise at −3 dB and a change of tone within the frame.
constexpr double fit_range = 0.007;
/// The tones' medians agree within this. A 5 Hz shift parts them by 0.25%; a fifth or a third in music by 0.6% or more.
constexpr double agreement_range = 0.003;
/// Half of a tone's observations are within this of its level, as those of a voice or a dying note are not.
constexpr Decibels steady_level_range = 1.5_dB;
/// Evidence that a stretch needs: about 0.8 s of tone, and, if it is to count as several tones, this much of a second.
constexpr std::size_t fewest_observations = 15;
constexpr std::size_t fewest_of_second_tone = 3;
/// So many tones on the spacing are no chance, and only from them is a speed beyond found_speed_range guessed.
constexpr int convincing_tones = 3;
/// Fewer tones must be this share of all that were heard with them, or they are taken for notes of a tune.
constexpr double least_share_of_tones = 0.6;

/// Alone, a tone in this range is for lining up: 997 to 1020 Hz, perhaps from a fast tape. The decoder would read one
/// outside it as Retard or Colour Retard anyway.
constexpr Hertz lowest_line_up_tone = 990_Hz;
constexpr Hertz highest_line_up_tone = 1057_Hz;

constexpr int normal_index = static_cast<int>(index_of(Command::normal));

Command tone_at(int steps_from_normal) {
    const int index = normal_index + steps_from_normal;
    return all_tones.at(static_cast<std::size_t>(index));
}

struct MeasuredOffset {
    double offset;
    double purity;
};

/// The median, without frames that straddle a change of tone, which pulls their frequency. They are told by having
/// over twice the impurity of the purest quarter: noise alone seldom varies so much.
double typical_offset(const std::vector<MeasuredOffset>& offsets) {
    std::vector<double> values(offsets.size());
    std::transform(offsets.begin(), offsets.end(), values.begin(), [](const auto& one) { return 1 - one.purity; });
    const double most_impurity = 2 * std::abs(quantile(std::span{values}, 0.25));
    values.clear();
    for (const MeasuredOffset& one : offsets) {
        if (1 - one.purity <= most_impurity) {
            values.push_back(one.offset);
        }
    }
    return median(std::span{values});
}

/// The observations of a stretch that are the same number of steps from Normal.
struct Step {
    std::vector<MeasuredOffset> offsets;
    std::vector<Dbfs> levels;
};
using Steps = std::map<int, Step>;

bool is_steady(const Step& step) {
    const Dbfs level = median(step.levels);
    const auto near = std::count_if(step.levels.begin(), step.levels.end(),
                                    [&](Dbfs one) { return abs(above(one, level)) <= steady_level_range; });
    return step.levels.size() > 1 && 2 * near > std::ssize(step.levels);
}

/// Whether the tones are all among the eight, if Normal is at this step.
bool are_among_the_eight(const Steps& steps, int normal) {
    return steps.begin()->first - normal + normal_index >= 0 &&
           steps.rbegin()->first - normal + normal_index < static_cast<int>(tone_count);
}

/// The step that is Normal: 0 if the speed is near 1, and otherwise the commonest that will do.
std::optional<int> normal_step(const Steps& steps, double offset) {
    if (std::abs(std::expm1(offset)) <= found_speed_range && are_among_the_eight(steps, 0)) {
        return 0;
    }
    std::optional<int> normal;
    for (const auto& [number, step] : steps) {
        if (are_among_the_eight(steps, number) && (!normal || step.offsets.size() > steps.at(*normal).offsets.size())) {
            normal = number;
        }
    }
    return std::ssize(steps) >= convincing_tones ? normal : std::nullopt;
}

std::optional<SpacingFit> judge_stretch(Steps steps, double offset, SampleCount start) {
    std::erase_if(steps, [&](const auto& entry) {
        return !is_steady(entry.second) || std::abs(typical_offset(entry.second.offsets) - offset) > agreement_range;
    });
    const auto by_count = [](const auto& a, const auto& b) {
        return a.second.offsets.size() < b.second.offsets.size();
    };
    SpacingFit fit;
    for (const auto& [number, step] : steps) {
        fit.observations += step.offsets.size();
    }
    if (fit.observations < fewest_observations) {
        return std::nullopt;
    }
    const auto commonest = std::max_element(steps.begin(), steps.end(), by_count);
    const bool lone = fit.observations - commonest->second.offsets.size() < fewest_of_second_tone;
    const std::optional<int> normal = normal_step(steps, offset);
    const Hertz frequency = frequency_of(Command::normal) * std::exp(offset + commonest->first * tone_spacing);
    if (!normal || (lone && frequency >= lowest_line_up_tone && frequency <= highest_line_up_tone)) {
        return std::nullopt;
    }

    fit.doubtful = lone && commonest->first != *normal;
    fit.tuning = {1, INFINITY, 0, static_cast<int>(steps.size()), steps.contains(*normal), Dbfs{INFINITY}, start};
    fit.tuning.commonest = tone_at(commonest->first - *normal);
    std::vector<MeasuredOffset> all;
    for (auto& [number, step] : steps) {
        // From the even spacing to the tone's own frequency.
        const Command tone = tone_at(number - *normal);
        const double correction = number * tone_spacing - std::log(frequency_of(tone) / frequency_of(Command::normal));
        for (MeasuredOffset& measured : step.offsets) {
            measured.offset += correction;
            all.push_back(measured);
        }
        const double ratio = std::exp(typical_offset(step.offsets));
        fit.tuning.lowest = std::min(fit.tuning.lowest, ratio);
        fit.tuning.highest = std::max(fit.tuning.highest, ratio);
        fit.tuning.weakest = std::min(fit.tuning.weakest, median(step.levels));
    }
    fit.tuning.speed = std::exp(typical_offset(all));
    return fit;
}

/// The run with the most observations that fit, less those that do not: Kadane's maximum subarray.
std::pair<std::size_t, std::size_t> best_run(const std::vector<bool>& fits) {
    std::pair<std::size_t, std::size_t> best;
    int best_score = 0;
    int score = 0;
    for (std::size_t first = 0, index = 0; index < fits.size(); ++index) {
        score += fits[index] ? 1 : -1;
        if (score <= 0) {
            score = 0;
            first = index + 1;
        } else if (score > best_score) {
            best_score = score;
            best = {first, index + 1};
        }
    }
    return best;
}

} // namespace

std::vector<SpacingFit> fit_spacing(std::span<const Observation> observations) {
    std::vector<SpacingFit> found;
    if (observations.size() < fewest_observations) {
        return found;
    }
    std::vector<double> distances; // from Normal
    for (const Observation& observation : observations) {
        distances.push_back(observation.tone ? std::log(*observation.tone / frequency_of(Command::normal)) : NAN);
    }
    const auto with_tone = static_cast<double>(std::count_if(
        observations.begin(), observations.end(), [](const Observation& one) { return one.tone.has_value(); }));
    std::vector<bool> fits(distances.size());
    const int trials = static_cast<int>(tone_spacing / 2 / trial_interval);
    for (int trial = -trials; trial <= trials; ++trial) {
        const double remainder = trial * trial_interval;
        const auto step_of = [&](double distance) { return std::rint((distance - remainder) / tone_spacing); };
        std::transform(distances.begin(), distances.end(), fits.begin(), [&](double distance) {
            return std::abs(distance - step_of(distance) * tone_spacing - remainder) <= fit_range;
        });
        const auto [first, end] = best_run(fits);
        if (end - first < fewest_observations) {
            continue;
        }
        Steps steps;
        std::vector<MeasuredOffset> offsets;
        for (std::size_t index = first; index < end; ++index) {
            if (fits[index]) {
                const double number = step_of(distances[index]);
                Step& step = steps[static_cast<int>(number)];
                offsets.push_back({distances[index] - number * tone_spacing, observations[index].purity});
                step.offsets.push_back(offsets.back());
                step.levels.push_back(observations[index].level);
            }
        }
        // A trial that is off centre sees only one side of the scatter.
        if (const double offset = typical_offset(offsets); std::abs(offset - remainder) <= trial_interval) {
            const auto fit = judge_stretch(std::move(steps), offset, observations[first].start);
            if (fit && (fit->tuning.tones >= convincing_tones ||
                        static_cast<double>(fit->observations) >= least_share_of_tones * with_tone)) {
                found.push_back(*fit);
            }
        }
    }
    return found;
}

} // namespace natlock::analysis
