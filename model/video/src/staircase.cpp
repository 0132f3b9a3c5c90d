#include <natlock/video/staircase.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <vector>

namespace natlock::video {
namespace {

// From the GE4/509 manual. Volts over kilohms give milliamps.
constexpr double lowest_law = 0.3;
constexpr double highest_law = 2.5;
constexpr double largest_rise_percent = 50.12; // the first step of the lowest law
constexpr double white_percent = 100;
constexpr double percent_per_milliamp = 10;
constexpr double clipped_milliamps = 0.5; // added to the first rise, for the lift control to take off again
constexpr double allowed_error_percent = 1;
constexpr StepLevels step_volts{6.00, 6.57, 7.14, 7.71, 8.29, 8.86, 9.43, 10.00, 10.57, 11.14};

constexpr double open_circuit = std::numeric_limits<double>::infinity();

/// E24 from 1 kΩ to 9.1 MΩ, and then no resistor at all.
std::vector<double> preferred_kilohms() {
    std::vector<double> values;
    for (const int decade : {1, 10, 100, 1000}) {
        for (const int digits :
             {10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30, 33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91}) {
            values.push_back(digits * decade / 10.0);
        }
    }
    values.push_back(open_circuit);
    return values;
}

std::optional<double> fitted(double kilohms) {
    return kilohms == open_circuit ? std::nullopt : std::optional{kilohms};
}

/// Tries the preferred values on both sides of what each step needs, given the error of the steps before it.
/// The manual's procedure, which takes the nearest each time, is one path through this tree.
class BoardSearch {
public:
    /// `scale` multiplies every current; the amplitude control undoes it.
    BoardSearch(const StepLevels& wanted, double scale) : wanted_{wanted}, per_milliamp_{percent_per_milliamp / scale} {
        first_ = static_cast<std::size_t>(
            std::find_if(wanted.begin(), wanted.end(), [](double level) { return level > 0; }) - wanted.begin());
        board_.kilohms[first_] = nearest(first_, wanted[first_] + clipped_milliamps * per_milliamp_);
        choose(first_ + 1, wanted[first_], 0);
    }

    [[nodiscard]] const BoardDesign& best() const { return best_; }

private:
    [[nodiscard]] double rise(std::size_t step, double kilohms) const {
        return step_volts[step] / kilohms * per_milliamp_;
    }

    /// The values that give just more and just less than a rise.
    [[nodiscard]] std::array<double, 2> either_side(std::size_t step, double percent) const {
        const auto less = std::partition_point(values_.begin() + 1, values_.end() - 1,
                                               [&](double kilohms) { return rise(step, kilohms) > percent; });
        return {*(less - 1), *less};
    }

    [[nodiscard]] double nearest(std::size_t step, double percent) const {
        const auto [more, less] = either_side(step, percent);
        return rise(step, more) - percent < percent - rise(step, less) ? more : less;
    }

    /// `level` is the height so far and `worst` its largest error, both before the amplitude control is set.
    void choose(std::size_t step, double level, double worst) {
        if (step == step_count) {
            judge(worst);
        } else if (wanted_[step] == wanted_[step - 1]) {
            choose(step + 1, level, worst);
        } else {
            for (const double kilohms : either_side(step, wanted_[step] - level)) {
                const double reached = level + rise(step, kilohms);
                board_.kilohms[step] = fitted(kilohms);
                board_.trim_kilohms.reset();
                choose(step + 1, reached, std::max(worst, std::abs(reached - wanted_[step])));
                if (step + 1 == step_count && reached < white_percent) {
                    const double trim = nearest(step, white_percent - reached);
                    board_.trim_kilohms = fitted(trim);
                    judge(std::max(worst, std::abs(reached + rise(step, trim) - white_percent)));
                }
            }
        }
    }

    /// A board must be good both before and after the amplitude control is set, so that it needs little adjustment.
    void judge(double worst_before) {
        BoardDesign design{board_, levels_of_board(board_, wanted_[first_]), 0};
        for (std::size_t step = 0; step < step_count; ++step) {
            design.worst_error_percent =
                std::max(design.worst_error_percent, std::abs(design.levels[step] - wanted_[step]));
        }
        constexpr double price_of_trim_percent = 0.02;
        const double cost =
            std::max(design.worst_error_percent, worst_before) + (board_.trim_kilohms ? price_of_trim_percent : 0);
        if (cost < best_cost_) {
            best_cost_ = cost;
            best_ = design;
        }
    }

    std::vector<double> values_ = preferred_kilohms();
    StepLevels wanted_;
    double per_milliamp_;
    std::size_t first_ = 0;
    Board board_;
    BoardDesign best_{};
    double best_cost_ = std::numeric_limits<double>::infinity();
};

} // namespace

StepLevels levels_of_law(double exponent) {
    if (!(exponent >= lowest_law && exponent <= highest_law)) {
        throw std::invalid_argument{
            fmt::format("the generator makes laws from {} to {}, not {}", lowest_law, highest_law, exponent)};
    }
    StepLevels levels{};
    for (std::size_t step = 0; step < step_count; ++step) {
        levels[step] = white_percent * std::pow(static_cast<double>(step + 1) / step_count, exponent);
    }
    return levels;
}

StepLevels checked_levels(std::span<const double> percent) {
    if (percent.size() != step_count) {
        throw std::invalid_argument{fmt::format("the staircase has ten levels, not {}", percent.size())};
    }
    StepLevels levels{};
    double before = 0;
    for (std::size_t step = 0; step < step_count; ++step) {
        const double level = percent[step];
        const auto refusal = [&](const std::string& reason) {
            return std::invalid_argument{fmt::format("level {} ({:g}%) {}", step + 1, level, reason)};
        };
        if (!(level >= 0 && level <= white_percent)) {
            throw refusal("is outside black (0%) to white (100%)");
        }
        if (level < before) {
            throw refusal(fmt::format("is below the one before ({:g}%): the generator cannot descend", before));
        }
        if (level - before > largest_rise_percent) {
            throw refusal(fmt::format("is a rise of {:g}%: the generator makes no rise above 50%", level - before));
        }
        if (step + 1 == step_count && level != white_percent) {
            throw refusal("must be 100%: levels are in per cent of the last one, which is white");
        }
        levels[step] = before = level;
    }
    return levels;
}

StepLevels levels_of_board(const Board& board, double first_percent) {
    const auto first = static_cast<std::size_t>(
        std::find_if(board.kilohms.begin(), board.kilohms.end(), [](auto value) { return value.has_value(); }) -
        board.kilohms.begin());
    StepLevels milliamps{}; // switched since the first rise
    for (std::size_t step = first + 1; step < step_count; ++step) {
        milliamps[step] = milliamps[step - 1] + step_volts[step] / board.kilohms[step].value_or(open_circuit);
    }
    milliamps.back() += step_volts.back() / board.trim_kilohms.value_or(open_circuit);

    StepLevels levels{};
    for (std::size_t step = first; step < step_count; ++step) {
        const double share = milliamps.back() > 0 ? milliamps[step] / milliamps.back() : 0;
        levels[step] = first_percent + (white_percent - first_percent) * share;
    }
    return levels;
}

BoardDesign standard_linear_board() {
    const StepLevels wanted = levels_of_law(1);
    const double milliamps = wanted[0] / percent_per_milliamp;
    BoardDesign design{};
    // The lift control sets the first step, so R1 can be a preferred value.
    design.board.kilohms[0] = design_board(wanted).board.kilohms[0];
    for (std::size_t step = 1; step < step_count; ++step) {
        design.board.kilohms[step] = step_volts[step] / milliamps;
    }
    design.levels = levels_of_board(design.board, wanted[0]);
    for (std::size_t step = 0; step < step_count; ++step) {
        design.worst_error_percent = std::max(design.worst_error_percent, std::abs(design.levels[step] - wanted[step]));
    }
    return design;
}

BoardDesign design_board(const StepLevels& wanted) {
    BoardDesign best = BoardSearch{checked_levels(wanted), 1}.best();
    // A large rise can fall between two preferred values. A total away from 10 mA then fits better.
    for (int percent = 1; percent <= 25 && best.worst_error_percent > allowed_error_percent; ++percent) {
        for (const int change : {percent, -percent}) {
            const BoardDesign other = BoardSearch{wanted, 1 + change / 100.0}.best();
            best = other.worst_error_percent < best.worst_error_percent ? other : best;
        }
    }
    if (best.worst_error_percent > allowed_error_percent) {
        throw std::invalid_argument{
            fmt::format("E24 resistors come no nearer to these levels than {:.2f}% of white, and {:g}% is allowed",
                        best.worst_error_percent, allowed_error_percent)};
    }
    return best;
}

} // namespace natlock::video
