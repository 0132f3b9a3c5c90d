#include "tests/support/catch.hpp"

#include <natlock/internal/json.hpp>
#include <natlock/internal/number_text.hpp>

#include <limits>
#include <locale>
#include <tuple>

using namespace natlock;

TEST_CASE("a number is read up to its unit, whatever the locale") {
    struct DecimalComma : std::numpunct<char> {
        char do_decimal_point() const override { return ','; }
    };
    const std::locale usual = std::locale::global(std::locale{std::locale::classic(), new DecimalComma});
    for (const auto& [text, number, unit] : {std::tuple{"1.5", 1.5, ""},
                                             {" +1,5 MS ", 1.5, "ms"},
                                             {"−18dBFS", -18, "dbfs"},
                                             {"5deg", 5, "deg"},
                                             {".5", 0.5, ""},
                                             {"5.", 5, ""},
                                             {"1E+3Hz", 1000, "hz"},
                                             {"25e-2", 0.25, ""},
                                             {"2e", 2, "e"},
                                             {"2e-", 2, "e-"},
                                             {"0e5", 0, ""},
                                             {"0x10", 0, "x10"},
                                             {"1.2.3", 1.2, ".3"}}) {
        CAPTURE(text);
        const Amount amount = read_amount(text).value_or(Amount{0, "refused"});
        CHECK(amount.number == number);
        CHECK(amount.unit == unit);
    }
    for (const char* text : {"", "-", ".", "e5", ".e5", "--1", "+-1", "++1", "- 1", "nan", "inf", "1e999", "1e-999"}) {
        CAPTURE(text);
        CHECK_FALSE(read_amount(text));
    }
    std::locale::global(usual);
}

TEST_CASE("a number is written with all its decimals, and no negative zero") {
    CHECK(fixed_text(0.04, 6) == "0.040000");
    CHECK(fixed_text(-18.126, 2) == "-18.13");
    CHECK(fixed_text(9.96, 1) == "10.0");
    CHECK(fixed_text(120, 0) == "120");
    CHECK(fixed_text(0, 0) == "0");
    CHECK(fixed_text(-0.001, 2) == "0.00");
    CHECK(fixed_text(-0.001, 2, true) == "+0.00");
    CHECK(fixed_text(1e20, 1) == "100000000000000000000.0");
    CHECK(number_text(-1.26, 1) == "−1.3");
    CHECK(number_text(-0.01, 1, true) == "0.0");
    CHECK(clock_text(59.9996_s) == "1:00.000");
    CHECK(clock_text(3723.4_s, 1) == "1:02:03.4");
}

TEST_CASE("JSON escapes text, and has null for what is not a number") {
    constexpr double infinity = std::numeric_limits<double>::infinity();
    CHECK(Json{"a\"b\\c\n"}.text() == R"("a\"b\\c\n")");
    CHECK(Json{"é\xff"}.text() == "\"é\uFFFD\"");
    CHECK(Json::object({{"a", Json::fixed(1, 2)},
                        {"b", Json::significant(1234.5678, 6)},
                        {"c", Json::fixed(infinity, 2)},
                        {"d", std::vector<Json>{}}})
              .text() == R"({"a":1.00,"b":1234.57,"c":null,"d":[]})");
}
