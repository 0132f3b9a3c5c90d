#pragma once

#include "line_memory.hpp"

#include <vector>

namespace natlock::decoding {

/// A stretch of one command.
struct Run {
    Command command;
    Step start;
    Step end;
    bool before_no_tone = false;
};

/// Keeps the best account of the signal so far as a row of segments, each of one tone or of no tone: a semi-Markov
/// Viterbi search. A segment scores the size of its tone's coherent sum, less a cost for beginning. The signal is first
/// brought to unit power, so no level need be known. The work for each block is the same whatever the signal.
class Segmenter {
public:
    /// The steps that add_block() needs beyond the block.
    static constexpr Step steps_ahead = segmenting::level_blocks * segmenting::block;

    /// run_at() may be asked about the last `history` steps.
    Segmenter(const FrontEnd& front_end, Step history);

    void reset();
    /// Takes the tuning, the levels and the noise from a line. Anything under `least_power` is silence.
    void adapt(const LineMemory& line, float least_power, float change_cost = segmenting::change_cost);
    void add_block();

    /// The end of the blocks added so far.
    [[nodiscard]] Step end() const { return blocks_ * segmenting::block; }
    /// The run that holds a step, in the best account. Its start is followed back no further than `earliest`.
    [[nodiscard]] Run run_at(Step step, Step earliest) const;

private:
    /// The best account that ends in no tone at a block.
    struct Gap {
        float score;
        float reward_sum; ///< of all blocks so far
        Step start;       ///< the block at which its last stretch of no tone began
    };

    [[nodiscard]] std::size_t row_of(Step block) const { return static_cast<std::size_t>(block - first_block_); }
    [[nodiscard]] Command best_tone(Step block) const { return strongest_of(rows_[row_of(block)].scores); }
    [[nodiscard]] Command before(Step block, Command command) const;
    void make_room();

    const FrontEnd& front_end_;
    Step kept_blocks_;
    std::vector<float> length_costs_; ///< from segmenting::shortest blocks up
    std::vector<TrellisRow> rows_;
    std::vector<Gap> gaps_;
    Step first_block_ = 0;
    Step blocks_ = 0;

    Mixer mixer_{};
    std::array<double, tone_count> turns_{};
    std::array<float, 2 * segmenting::level_blocks + 1> block_powers_{};
    float least_power_ = 0;
    float silent_power_ = 0;
    float no_tone_score_ = 0;
    float change_cost_ = 0;
};

} // namespace natlock::decoding
