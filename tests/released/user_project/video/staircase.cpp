#include <natlock/video/staircase.hpp>

#include "../checks.hpp"

using namespace natlock;
using namespace natlock::video;

static void check() {
    static_assert(is<std::size_t>(step_count, 10) && std::is_same_v<StepLevels, std::array<double, 10>>);
    EXPECT(begins_with<Board, std::array<std::optional<double>, 10>, std::optional<double>>(&Board::kilohms,
                                                                                            &Board::trim_kilohms));
    EXPECT(begins_with<BoardDesign, Board, StepLevels, double>(&BoardDesign::board, &BoardDesign::levels,
                                                               &BoardDesign::worst_error_percent));
    function<StepLevels(double)>(&levels_of_law);
    function<StepLevels(std::span<const double>)>(&checked_levels);
    function<StepLevels(const Board&, double)>(&levels_of_board);
    function<BoardDesign(const StepLevels&)>(&design_board);

    EXPECT(near(levels_of_law(2)[4], 25) && refuses([] { checked_levels({}); }));
    EXPECT(near(levels_of_board(design_board(levels_of_law(1)).board, 10)[4], 50, 0.02));
}

static const Run run{check};
