#include "tests/support/catch.hpp"

#include <natlock/live/datagram.hpp>

using namespace natlock;
using namespace natlock::live;
using namespace std::string_literals;

namespace {

// Source 2, run 0x1971, picture 258, 0.5 ms late, 90 degrees early.
const std::string documented_report = "NATL\x01P\x00\x02\x00\x00\x00\x00\x00\x00\x19\x71\x00\x00\x01\x02"
                                      "\x00\x00\x00\x00\x1D\xCD\x65\x00\xFA\xA2\xB5\x80"s;

std::string report_of(int source, std::uint64_t run, std::uint32_t picture) {
    return to_datagram(PictureReport{source, run, picture, 0_s, 0_deg});
}

} // namespace

TEST_CASE("Datagrams are laid out as documented") {
    CHECK(to_datagram(PictureReport{2, 0x1971, 258, 0.5_ms, -90_deg}) == documented_report);
    const std::optional<PictureReport> report = parse_picture_report(documented_report);
    REQUIRE(report);
    CHECK(report->picture == 258);
    CHECK_THAT(report->timing_error / 1_ns, WithinAbs(500'000, 1e-6));
    CHECK_THAT(report->phase_error.value(), WithinAbs(-90, 1e-9));

    CHECK(to_datagram(Receipt{1, 2, 120_ms}) == "NATL\x01R\0\x01\0\0\0\0\0\0\0\x02\0\0\0\x78"s);
    CHECK(parse_receipt(to_datagram(Receipt{1, 2, {}})).value().loop_delay == std::nullopt);
}

TEST_CASE("A datagram is refused whole if any of it is wrong") {
    for (std::size_t size = 0; size < documented_report.size(); ++size) {
        CHECK_FALSE(parse_picture_report(documented_report.substr(0, size)));
    }
    CHECK_FALSE(parse_picture_report(documented_report + '\0'));
    CHECK_FALSE(parse_receipt(documented_report));
    // The mark, version, kind, source, timing and phase.
    for (const std::size_t byte : {0U, 4U, 5U, 6U, 20U, 28U}) {
        std::string damaged = documented_report;
        damaged[byte] = '\x40';
        CHECK_FALSE(parse_picture_report(damaged));
    }
    CHECK(parse_picture_report(to_datagram(PictureReport{64, 0, 0, -40_ms, 180_deg})));
    CHECK_FALSE(parse_picture_report(to_datagram(PictureReport{0, 0, 0, 0_s, 0_deg})));
}

TEST_CASE("A channel belongs to its sender until that falls silent") {
    ReportGate gate{2};
    CHECK(gate.admit(report_of(1, 7, 10), "5000", 0_s));
    CHECK(gate.admit(report_of(2, 8, 1), "5001", 0_s));
    CHECK_FALSE(gate.admit(report_of(3, 8, 2), "5001", 0_s));
    CHECK_FALSE(gate.admit("hello", "5000", 0_s));
    CHECK_FALSE(gate.admit(report_of(1, 7, 10), "5000", 0.1_s));
    CHECK(gate.admit(report_of(1, 7, 12), "5000", 0.2_s));
    CHECK_FALSE(gate.admit(report_of(1, 7, 11), "5000", 0.2_s));
    CHECK_FALSE(gate.admit(report_of(1, 7, 13), "5002", 0.3_s));
    CHECK_FALSE(gate.admit(report_of(1, 9, 1), "5000", 1.1_s));
    CHECK(gate.admit(report_of(1, 9, 2), "5002", 1.3_s));
    CHECK_FALSE(gate.admit(report_of(1, 7, 40), "5000", 1.4_s));
    CHECK(gate.ignored().malformed == 1);
    CHECK(gate.ignored().stray == 1);
    CHECK(gate.ignored().stale == 2);
    CHECK(gate.ignored().rival == 3);
}
