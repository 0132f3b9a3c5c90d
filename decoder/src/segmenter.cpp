#include "segmenter.hpp"

#include <limits>
#include <numeric>

namespace natlock::decoding {
namespace {

constexpr float impossible = -1e9F;

float mean_power(Window window) {
    float energy = 0;
    for (Step i = 0; i < segmenting::block; ++i) {
        energy += power_of(value_at(window, i));
    }
    return energy / segmenting::block;
}

} // namespace

Segmenter::Segmenter(const FrontEnd& front_end, Step history) : front_end_{front_end} {
    // A longer tone is a chain of segments, which also lets its phase wander.
    const auto picture = static_cast<float>(picture_period * front_end.step_rate() / segmenting::block);
    for (Step length = segmenting::shortest; length <= std::lround(picture) + 1; ++length) {
        const float away = (static_cast<float>(length) - picture) / segmenting::rhythm_blocks;
        length_costs_.push_back(segmenting::rhythm_cost * std::min(away * away, 1.F));
    }
    kept_blocks_ = history / segmenting::block + 2 * (segmenting::shortest + std::ssize(length_costs_));
    rows_.resize(static_cast<std::size_t>(3 * kept_blocks_));
    gaps_.resize(rows_.size());
    reset();
}

void Segmenter::reset() {
    blocks_ = 0;
    first_block_ = -kept_blocks_;
    TrellisRow before_start{};
    before_start.scores.fill(impossible);
    before_start.entries.fill(impossible);
    before_start.best = impossible;
    std::fill(rows_.begin(), rows_.end(), before_start);
    std::fill(gaps_.begin(), gaps_.end(), Gap{});
    rows_[row_of(0)].entries.fill(-segmenting::change_cost);
    block_powers_ = {};
    turns_ = {};
    mixer_ = {};
    mixer_.phase.real.fill(1);
}

void Segmenter::adapt(const LineMemory& line, float least_power, float change_cost) {
    change_cost_ = change_cost;
    float weakest = std::numeric_limits<float>::max();
    for (const Command tone : all_tones) {
        const std::size_t i = index_of(tone);
        weakest = line.power(tone) > 0 ? std::min(weakest, line.power(tone)) : weakest;
        if (turns_[i] != line.bank_turn(tone)) {
            turns_[i] = line.bank_turn(tone);
            for (std::size_t step = 0; step < mixer_.turns.size(); ++step) {
                const Phasor turn = unit_phasor(-turns_[i] * static_cast<double>(step + 1));
                mixer_.turns[step].real[i] = turn.real();
                mixer_.turns[step].imag[i] = turn.imag();
            }
        }
    }
    const bool heard = weakest < std::numeric_limits<float>::max();
    const float amplitude = heard ? std::sqrt(weakest / (weakest + line.noise() * front_end_.noise_power())) : 0;
    no_tone_score_ = std::max(segmenting::noise_score, segmenting::tone_score * amplitude);
    least_power_ = std::max(least_power, tiny_power);
    silent_power_ = std::max(least_power_, heard ? segmenting::silent_share * weakest : 0);
}

/// Drops the oldest rows, and takes from the rest what they share, so that floats keep their precision.
void Segmenter::make_room() {
    const TrellisRow newest = rows_.back();
    const Gap newest_gap = gaps_.back();
    const float score = std::max(newest.best, newest_gap.score);
    const std::size_t dropped = row_of(blocks_ - kept_blocks_);
    for (std::size_t i = 0; i + dropped < rows_.size(); ++i) {
        TrellisRow& row = rows_[i] = rows_[i + dropped];
        for (std::size_t tone = 0; tone < tone_count; ++tone) {
            row.sums.real[tone] -= newest.sums.real[tone];
            row.sums.imag[tone] -= newest.sums.imag[tone];
            row.scores[tone] -= score;
            row.entries[tone] -= score;
        }
        row.best -= score;
        const Gap& gap = gaps_[i + dropped];
        gaps_[i] = {gap.score - score, gap.reward_sum - newest_gap.reward_sum, gap.start};
    }
    first_block_ = blocks_ - kept_blocks_;
    for (std::size_t tone = 0; tone < tone_count; ++tone) {
        const float size = std::sqrt(power_of({mixer_.phase.real[tone], mixer_.phase.imag[tone]}));
        mixer_.phase.real[tone] /= size;
        mixer_.phase.imag[tone] /= size;
    }
}

void Segmenter::add_block() {
    if (row_of(blocks_ + 1) == rows_.size()) {
        make_room();
    }
    const Step from = end();
    for (Step ahead = blocks_ == 0 ? 0 : steps_ahead; ahead <= steps_ahead; ahead += segmenting::block) {
        std::shift_left(block_powers_.begin(), block_powers_.end(), 1);
        block_powers_.back() = mean_power(front_end_.window(from + ahead, from + ahead + segmenting::block));
    }
    const float level =
        std::accumulate(block_powers_.begin(), block_powers_.end(), 0.F) / static_cast<float>(block_powers_.size());
    const bool silent = block_powers_[segmenting::level_blocks] < silent_power_;

    const std::size_t now = row_of(++blocks_);
    const std::size_t stop = now - segmenting::shortest;
    const float reward = segmenting::block * (silent ? segmenting::silent_score : no_tone_score_);
    Gap& gap = gaps_[now] = {gaps_[now - 1].score + reward, gaps_[now - 1].reward_sum + reward, gaps_[now - 1].start};
    if (const float stopped = rows_[stop].best - segmenting::edge_cost + gap.reward_sum - gaps_[stop].reward_sum;
        stopped > gap.score) {
        gap.score = stopped;
        gap.start = blocks_ - segmenting::shortest;
    }
    rows_[now].change_cost = change_cost_;
    front_end_.kernels().extend(front_end_.window(from, end()), level < least_power_ ? 0 : 1 / std::sqrt(level), mixer_,
                                length_costs_, gap.score - segmenting::edge_cost, &rows_[now]);
}

/// What comes before a segment that starts at this block.
Command Segmenter::before(Step block, Command command) const {
    if (command == Command::no_tone) {
        return best_tone(block);
    }
    const TrellisRow& row = rows_[row_of(block)];
    const float same = row.scores[index_of(command)] - segmenting::same_cost;
    const float changed = row.best - row.change_cost;
    if (gaps_[row_of(block)].score - segmenting::edge_cost > std::max(same, changed)) {
        return Command::no_tone;
    }
    return same >= changed ? command : best_tone(block);
}

Run Segmenter::run_at(Step step, Step earliest) const {
    Step block = blocks_;
    Run run{gaps_[row_of(block)].score >= rows_[row_of(block)].best ? Command::no_tone : best_tone(block), 0, end()};
    while (true) {
        block = run.command == Command::no_tone
                    ? gaps_[row_of(block)].start
                    : block - static_cast<Step>(rows_[row_of(block)].lengths[index_of(run.command)]);
        run.start = std::max({block * segmenting::block, earliest, Step{0}});
        if (run.start == std::max(earliest, Step{0})) {
            return run;
        }
        if (const Command previous = before(block, run.command); previous != run.command) {
            if (run.start <= step) {
                return run;
            }
            run = {previous, 0, run.start, run.command == Command::no_tone};
        }
    }
}

} // namespace natlock::decoding
