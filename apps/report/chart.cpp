#include "report/chart.hpp"

#include "report/terminal.hpp"

#include <natlock/internal/json.hpp>

namespace natlock::app {
namespace {

/// Lanes are stored in whole ticks, each time counted from the one before.
constexpr Seconds lane_tick = 100_us;

Json number(std::optional<double> value) {
    return value ? Json::significant(*value, 9) : Json{};
}

std::string base64(const std::vector<std::uint8_t>& bytes) {
    constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string text;
    unsigned bits = 0;
    unsigned count = 0;
    for (const std::uint8_t byte : bytes) {
        bits = bits << 8U | byte;
        for (count += 8; count >= 6; count -= 6) {
            text += digits[bits >> (count - 6) & 63U];
        }
    }
    if (count > 0) {
        text += digits[bits << (6 - count) & 63U];
    }
    return text;
}

Json gap_ends_json(const NotRecorded& gap) {
    return std::vector<Json>{{gap.start, 4}, {gap.end, 4}};
}

Json start_time_json(const TimeOfDay& start, double speed) {
    // The date is taken at noon, which no rounding can carry into another day.
    const Seconds noon = 43'200_s;
    return Json::object({{"date", (start + (noon - start.since_midnight())).date_text()},
                         {"seconds", {start.since_midnight(), 6}},
                         {"speed", speed},
                         {"zone", start.zone_text()}});
}

Json axis_json(const Axis& axis) {
    constexpr std::array scales{"linear", "log", "signedLog", "time"};
    return Json::object({{"label", printable(axis.label)},
                         {"unit", axis.unit},
                         {"scale", scales.at(static_cast<std::size_t>(axis.scale))},
                         {"low", number(axis.low)},
                         {"high", number(axis.high)},
                         {"leastSpan", number(axis.least_span)},
                         {"start", axis.start_time ? start_time_json(*axis.start_time, axis.speed) : Json{}},
                         {"gaps", Json::array(axis.gaps, gap_ends_json)}});
}

Json trace_json(const Trace& trace) {
    constexpr std::array marks{"line", "steps", "points", "targets"};
    return Json::object({{"name", printable(trace.name)},
                         {"mark", marks.at(static_cast<std::size_t>(trace.mark))},
                         {"labels", Json::array(trace.labels, printable)},
                         {"x", Json::array(trace.points, [](Point point) { return Json::significant(point.x, 8); })},
                         {"y", Json::array(trace.points, [](Point point) { return Json::significant(point.y, 6); })}});
}

Json limit_json(const Limit& limit) {
    return Json::object({{"label", printable(limit.label)},
                         {"y", number(limit.y)},
                         {"from", number(limit.from_x)},
                         {"to", number(limit.to_x)}});
}

Json marker_json(const Marker& marker) {
    return Json::object({{"label", printable(marker.label)}, {"x", number(marker.x)}, {"to", number(marker.to_x)}});
}

Json lane_json(const Lane& lane) {
    std::vector<Json> ticks;
    long long last = 0;
    // The gap before a stretch, its length, and the time within it for which the lane did not hold.
    for (const auto& stretch : lane.stretches) {
        const long long start = std::llround(stretch.start / lane_tick);
        const long long end = std::llround(stretch.end / lane_tick);
        ticks.insert(ticks.end(), {start - last, end - start,
                                   std::llround((stretch.end - stretch.start - stretch.held) / lane_tick)});
        last = end;
    }
    return Json::object({{"name", printable(lane.name)},
                         {"fault", lane.is_fault},
                         {"breaksTone", lane.breaks_tone},
                         {"tick", lane_tick},
                         {"ticks", ticks}});
}

Json close_up_json(const Raster::CloseUp& close_up) {
    return Json::object({{"start", {close_up.start, 5}},
                         {"step", number(close_up.column_length.value())},
                         {"rows", close_up.rows},
                         {"rowHeight", number(close_up.row_height)},
                         {"cells", base64(close_up.cells)}});
}

Json raster_json(const Raster& raster) {
    return Json::object({{"rows", raster.rows},
                         {"low", number(raster.low)},
                         {"high", number(raster.high)},
                         {"unit", raster.unit},
                         {"rowHeight", number(raster.row_height)},
                         {"step", raster.column_length ? number(raster.column_length->value()) : Json{}},
                         {"closeUps", Json::array(raster.close_ups, close_up_json)},
                         {"cells", base64(raster.cells)}});
}

} // namespace

Axis time_axis(Seconds duration) {
    return {.label = "Time", .scale = Scale::time, .low = 0, .high = duration.value()};
}

std::vector<Lane> command_lanes(const CommandTimeline& timeline) {
    std::vector<Lane> lanes;
    for (auto tone = all_tones.rbegin(); tone != all_tones.rend(); ++tone) {
        if (*tone != Command::test || !timeline.of(*tone).all().empty()) {
            lanes.push_back({std::string{name_of(*tone)}, timeline.of(*tone).all()});
        }
    }
    lanes.push_back({std::string{name_of(Command::no_tone)}, timeline.of(Command::no_tone).all(), true});
    return lanes;
}

std::string chart_json(const Chart& chart) {
    constexpr std::array shapes{"wide", "half", "square"};
    const Json json = Json::object({{"shape", shapes.at(static_cast<std::size_t>(chart.shape))},
                                    {"x", axis_json(chart.x)},
                                    {"y", axis_json(chart.y)},
                                    {"traces", Json::array(chart.traces, trace_json)},
                                    {"limits", Json::array(chart.limits, limit_json)},
                                    {"markers", Json::array(chart.markers, marker_json)},
                                    {"lanes", Json::array(chart.lanes, lane_json)},
                                    {"raster", chart.raster ? raster_json(*chart.raster) : Json{}}});
    std::string safe;
    for (const char letter : json.text()) {
        letter == '<' ? safe += "\\u003c" : safe += letter;
    }
    return safe;
}

} // namespace natlock::app
