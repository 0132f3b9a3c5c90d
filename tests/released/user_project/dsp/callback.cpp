#include <natlock/dsp/callback.hpp>

#include "../checks.hpp"

using namespace natlock;

static void check() {
    static_assert(std::is_copy_constructible_v<Callback<int>>);
    int sum = 0;
    const auto add = [&sum](const int& number) { sum += number; };
    const Callback<int> full = add;
    const Callback<int> empty;
    full(3);
    empty(4);
    EXPECT(sum == 3 && full && !empty);
    method<Callback<int>, void(const int&) const>(&Callback<int>::operator());
}

static const Run run{check};
