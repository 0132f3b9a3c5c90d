#pragma once

// The GE4/509 staircase generator: its levels, and the plug-in board of resistors that sets them.

#include <array>
#include <cstddef>
#include <optional>
#include <span>

namespace natlock::video {

inline constexpr std::size_t step_count = 10;
/// The height of each step above black, in per cent of white.
using StepLevels = std::array<double, step_count>;

/// The levels of y = x^exponent. Throws std::invalid_argument outside 0.3 to 2.5.
StepLevels levels_of_law(double exponent);
/// A list as a staircase. Throws std::invalid_argument, with the reason, for levels that the generator cannot make.
StepLevels checked_levels(std::span<const double> percent);

struct Board {
    /// R1 to R10A. A step with no rise has no resistor.
    std::array<std::optional<double>, step_count> kilohms;
    /// R10B, in parallel with R10A.
    std::optional<double> trim_kilohms;
};

/// The levels that a board gives, once the lift control has set the first step above black to `first_percent` and
/// the amplitude control has set the last to white.
StepLevels levels_of_board(const Board& board, double first_percent);

struct BoardDesign {
    Board board;
    StepLevels levels;
    double worst_error_percent; ///< of white
};

/// The most accurate board of E24 resistors. Throws as checked_levels() does, or if no board is within 1%.
BoardDesign design_board(const StepLevels& wanted);

/// The linear board that was supplied with each generator (Table 3). R2 to R10 were specially made, to pass 1 mA each.
BoardDesign standard_linear_board();

} // namespace natlock::video
