#include "tests/support/catch.hpp"

#include "report/time_of_day.hpp"

#include <tuple>

using namespace natlock;
using natlock::app::TimeOfDay;

namespace {

TimeOfDay time_from(std::string_view text) {
    const std::optional<TimeOfDay> time = TimeOfDay::read(text);
    REQUIRE(time);
    return time.value_or(TimeOfDay{{}, {}});
}

} // namespace

TEST_CASE("a time of day is read in the forms of ISO 8601, and keeps its zone") {
    for (const auto& [text, printed] : {std::pair{"2026-03-14T23:59:58", "2026-03-14T23:59:58.000"},
                                        {" 2026-03-14 23:59 ", "2026-03-14T23:59:00.000"},
                                        {"20260314T235958Z", "2026-03-14T23:59:58.000Z"},
                                        {"2026-03-14T01:02:03,25+01", "2026-03-14T01:02:03.250+01:00"},
                                        {"2026-03-14T01:02:03.0071-0330", "2026-03-14T01:02:03.007-03:30"},
                                        {"1968-02-29T00:00+00:00", "1968-02-29T00:00:00.000Z"}}) {
        CHECK(time_from(text).iso_text() == printed);
    }
    for (const char* text : {"", "2026-03-14", "23:59:58", "14/03/2026 10:00", "2026-02-29T00:00", "1900-02-29T00:00",
                             "2026-00-10T00:00", "2026-04-31T00:00", "2026-03-14T24:00", "2026-03-14T10:60",
                             "2026-03-14T10", "2026-3-14T10:00", "2026-03-14T10:00:", "2026-03-14T10:00:00.",
                             "2026-03-14T10:00+1", "2026-03-14T10:00+01:", "2026-03-14T10:00 pm"}) {
        CAPTURE(text);
        CHECK_FALSE(TimeOfDay::read(text));
    }
}

TEST_CASE("the time of day runs across midnight, months, years and leap days") {
    for (const auto& [start, later, printed] : {std::tuple{"2026-03-14T23:59:58", 3_s, "2026-03-15T00:00:01.000"},
                                                {"2026-02-28T23:00Z", 3600_s, "2026-03-01T00:00:00.000Z"},
                                                {"2028-02-28T23:00", 3600_s, "2028-02-29T00:00:00.000"},
                                                {"2100-02-28T12:00", 86400_s, "2100-03-01T12:00:00.000"},
                                                {"2026-12-31T23:59:59", 0.9996_s, "2027-01-01T00:00:00.000"},
                                                {"1970-01-01T00:00-05:00", -1_ms, "1969-12-31T23:59:59.999-05:00"},
                                                {"1970-01-01T00:00Z", 1e9_s, "2001-09-09T01:46:40.000Z"}}) {
        CHECK((time_from(start) + later).iso_text() == printed);
        CHECK_THAT((time_from(start) + later - time_from(start)).value(), WithinAbs(later.value(), 1e-6));
    }
    CHECK((time_from("2026-03-14T23:59:58") + 1 / 48_kHz).time_text(6) == "23:59:58.000021");
    CHECK(time_from("2026-03-14T23:59:59.5").iso_text(0) == "2026-03-15T00:00:00");
    CHECK(time_from("2026-03-15T00:30+01:00") - time_from("2026-03-14T23:00Z") == 1800_s);
}
