#include "report/chart.hpp"

#include "report/terminal.hpp"

#include <fmt/format.h>

#include <charconv>

namespace natlock::app {
namespace {

/// Lanes are stored in whole ticks, each time counted from the one before.
constexpr Seconds lane_tick = 100_us;

std::string json_text(std::string_view text) {
    std::string json = "\"";
    for (const char letter : printable(text)) {
        json += letter == '"' || letter == '\\' || letter == '<' ? fmt::format("\\u{:04x}", static_cast<int>(letter))
                                                                 : std::string{letter};
    }
    return json + '"';
}

std::string number(std::optional<double> value, int digits = 9) {
    if (!value || !std::isfinite(*value)) {
        return "null";
    }
    // A page has some 200 000 numbers, and this is quicker than fmt at a set precision.
    std::array<char, 32> text{};
    return {text.data(),
            std::to_chars(text.data(), text.data() + text.size(), *value, std::chars_format::general, digits).ptr};
}

template <class Item, class Write>
std::string list(const std::vector<Item>& items, Write write) {
    std::string json = "[";
    for (const Item& item : items) {
        json += json.size() > 1 ? "," : "";
        json += write(item);
    }
    return json + ']';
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

std::string axis_json(const Axis& axis) {
    constexpr std::array scales{"linear", "log", "signedLog", "time"};
    return fmt::format(R"({{"label":{},"unit":{},"scale":"{}","low":{},"high":{},"leastSpan":{}}})",
                       json_text(axis.label), json_text(axis.unit), scales.at(static_cast<std::size_t>(axis.scale)),
                       number(axis.low), number(axis.high), number(axis.least_span));
}

std::string trace_json(const Trace& trace) {
    constexpr std::array marks{"line", "steps", "points", "targets"};
    return fmt::format(R"({{"name":{},"mark":"{}","labels":{},"x":{},"y":{}}})", json_text(trace.name),
                       marks.at(static_cast<std::size_t>(trace.mark)), list(trace.labels, json_text),
                       list(trace.points, [](Point point) { return number(point.x, 8); }),
                       list(trace.points, [](Point point) { return number(point.y, 6); }));
}

std::string limit_json(const Limit& limit) {
    return fmt::format(R"({{"label":{},"y":{},"from":{},"to":{}}})", json_text(limit.label), number(limit.y),
                       number(limit.from_x), number(limit.to_x));
}

std::string marker_json(const Marker& marker) {
    return fmt::format(R"({{"label":{},"x":{},"to":{}}})", json_text(marker.label), number(marker.x),
                       number(marker.to_x));
}

std::string lane_json(const Lane& lane) {
    long long last = 0;
    // The gap before a stretch, its length, and the time within it for which the lane did not hold.
    const auto write = [&last](const Stretches::Stretch& stretch) {
        const long long start = std::llround(stretch.start / lane_tick);
        const long long gap = start - last;
        last = std::llround(stretch.end / lane_tick);
        return fmt::format("{},{},{}", gap, last - start,
                           std::llround((stretch.end - stretch.start - stretch.held) / lane_tick));
    };
    return fmt::format(R"({{"name":{},"fault":{},"tick":{},"ticks":{}}})", json_text(lane.name), lane.is_fault,
                       lane_tick.value(), list(lane.stretches, write));
}

std::string raster_json(const Raster& raster) {
    return fmt::format(R"({{"rows":{},"low":{},"high":{},"unit":{},"cells":"{}"}})", raster.rows, number(raster.low),
                       number(raster.high), json_text(raster.unit), base64(raster.cells));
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
    return fmt::format(R"({{"shape":"{}","x":{},"y":{},"traces":{},"limits":{},"markers":{},"lanes":{},"raster":{}}})",
                       shapes.at(static_cast<std::size_t>(chart.shape)), axis_json(chart.x), axis_json(chart.y),
                       list(chart.traces, trace_json), list(chart.limits, limit_json), list(chart.markers, marker_json),
                       list(chart.lanes, lane_json), chart.raster ? raster_json(*chart.raster) : "null");
}

} // namespace natlock::app
