#include "kernels.hpp"

#include <algorithm>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace natlock::decoding::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Wide = hn::CappedTag<float, widest_vector>;
using Floats = hn::Vec<Wide>;
constexpr Wide wide;

HWY_INLINE float total(Floats values) {
    return hn::GetLane(hn::SumOfLanes(wide, values));
}

/// Adds up the lanes of each of four vectors. Folding them into one another saves most of the shuffles.
HWY_INLINE std::array<float, 4> totals(Floats a, Floats b, Floats c, Floats d) {
#if HWY_TARGET == HWY_SCALAR || HWY_HAVE_SCALABLE
    return {total(a), total(b), total(c), total(d)};
#else
    const auto ac = hn::Add(hn::InterleaveLower(wide, a, c), hn::InterleaveUpper(wide, a, c));
    const auto bd = hn::Add(hn::InterleaveLower(wide, b, d), hn::InterleaveUpper(wide, b, d));
    const auto abcd = hn::Add(hn::InterleaveLower(wide, ac, bd), hn::InterleaveUpper(wide, ac, bd));
    alignas(64) std::array<float, widest_vector> lanes;
    hn::Store(abcd, wide, lanes.data());
    constexpr hn::CappedTag<float, 4> four;
    auto sum = hn::Load(four, lanes.data());
    for (std::size_t lane = 4; lane < hn::Lanes(wide); lane += 4) {
        sum = hn::Add(sum, hn::Load(four, &lanes[lane]));
    }
    std::array<float, 4> sums;
    hn::StoreU(sum, four, sums.data());
    return sums;
#endif
}

void filter(const float* input, std::size_t stride, std::span<const float> real_taps, const float* imag_taps,
            std::span<float> real, float* imag) {
    // Four outputs at a time share each load of the taps. Spare ones repeat the last, and so round as it does.
    const std::size_t last = real.size() - 1;
    for (std::size_t n = 0; n <= last; n += 4) {
        const float* x0 = input + n * stride;
        const float* x1 = input + std::min(n + 1, last) * stride;
        const float* x2 = input + std::min(n + 2, last) * stride;
        const float* x3 = input + std::min(n + 3, last) * stride;
        Floats r0 = hn::Zero(wide), r1 = r0, r2 = r0, r3 = r0, i0 = r0, i1 = r0, i2 = r0, i3 = r0;
        for (std::size_t tap = 0; tap < real_taps.size(); tap += hn::Lanes(wide)) {
            const Floats real_tap = hn::LoadU(wide, &real_taps[tap]);
            const Floats imag_tap = hn::LoadU(wide, imag_taps + tap);
            const Floats a = hn::LoadU(wide, x0 + tap), b = hn::LoadU(wide, x1 + tap);
            const Floats c = hn::LoadU(wide, x2 + tap), d = hn::LoadU(wide, x3 + tap);
            r0 = hn::MulAdd(a, real_tap, r0);
            i0 = hn::MulAdd(a, imag_tap, i0);
            r1 = hn::MulAdd(b, real_tap, r1);
            i1 = hn::MulAdd(b, imag_tap, i1);
            r2 = hn::MulAdd(c, real_tap, r2);
            i2 = hn::MulAdd(c, imag_tap, i2);
            r3 = hn::MulAdd(d, real_tap, r3);
            i3 = hn::MulAdd(d, imag_tap, i3);
        }
        std::copy_n(totals(r0, r1, r2, r3).begin(), 4, real.data() + n);
        std::copy_n(totals(i0, i1, i2, i3).begin(), 4, imag + n);
    }
    const Floats absurd = hn::Set(wide, 1e6F); // 120 dB above full scale; anything less can be squared twice
    for (std::size_t n = 0; n <= last; n += hn::Lanes(wide)) {
        const Floats re = hn::LoadU(wide, real.data() + n);
        const Floats im = hn::LoadU(wide, imag + n);
        const Floats size = hn::Add(hn::Abs(re), hn::Abs(im));
        // The very small go too: subnormal numbers are slow.
        const auto sane = hn::And(hn::Lt(size, absurd), hn::Gt(size, hn::Set(wide, 1e-8F)));
        hn::StoreU(hn::IfThenElseZero(sane, re), wide, real.data() + n);
        hn::StoreU(hn::IfThenElseZero(sane, im), wide, imag + n);
    }
}

constexpr auto reciprocals = [] {
    std::array<float, longest_search + 1> table{};
    for (std::size_t n = 1; n < table.size(); ++n) {
        table[n] = 1 / static_cast<float>(n);
    }
    return table;
}();

Splits search(Window window, const ToneBank& bank, Command old_tone) {
    constexpr hn::CappedTag<float, tone_count> tones;
    const auto length = static_cast<std::size_t>(window.length);
    std::array<ToneBank::Row, longest_search> sums; // row i: each tone's sum over the last i + 1 steps
    for (std::size_t lane = 0; lane < tone_count; lane += hn::Lanes(tones)) {
        auto re = hn::Zero(tones);
        auto im = re;
        for (std::size_t i = 0; i < length; ++i) {
            const auto y_re = hn::Set(tones, window.real[length - 1 - i]);
            const auto y_im = hn::Set(tones, window.imag[length - 1 - i]);
            const auto turn_re = hn::Load(tones, &bank.rows[i].real[lane]);
            const auto turn_im = hn::Load(tones, &bank.rows[i].imag[lane]);
            re = hn::Add(re, hn::NegMulAdd(y_im, turn_im, hn::Mul(y_re, turn_re)));
            im = hn::Add(im, hn::MulAdd(y_im, turn_re, hn::Mul(y_re, turn_im)));
            hn::Store(re, tones, &sums[i].real[lane]);
            hn::Store(im, tones, &sums[i].imag[lane]);
        }
    }

    const std::size_t old = index_of(old_tone) % tone_count;
    const auto old_weight = hn::Set(tones, old_tone == Command::no_tone ? 0.F : 1.F);
    const auto whole_re = hn::Set(tones, sums[length - 1].real[old]);
    const auto whole_im = hn::Set(tones, sums[length - 1].imag[old]);
    Splits splits;
    for (std::size_t lane = 0; lane < tone_count; lane += hn::Lanes(tones)) {
        auto best = hn::Zero(tones);
        auto best_length = hn::Set(tones, 1);
        auto steps = best_length;
        for (std::size_t i = 0; i < length; ++i) {
            // A tone of unknown level and phase explains |Σu|² / n of the energy in n steps.
            const auto old_re = hn::Sub(whole_re, hn::Set(tones, sums[i].real[old]));
            const auto old_im = hn::Sub(whole_im, hn::Set(tones, sums[i].imag[old]));
            const auto before = hn::Mul(hn::MulAdd(old_re, old_re, hn::Mul(old_im, old_im)),
                                        hn::Mul(old_weight, hn::Set(tones, reciprocals[length - 1 - i])));
            const auto re = hn::Load(tones, &sums[i].real[lane]);
            const auto im = hn::Load(tones, &sums[i].imag[lane]);
            const auto energy =
                hn::MulAdd(hn::MulAdd(re, re, hn::Mul(im, im)), hn::Set(tones, reciprocals[i + 1]), before);
            best_length = hn::IfThenElse(hn::Gt(energy, best), steps, best_length);
            best = hn::Max(best, energy);
            steps = hn::Add(steps, hn::Set(tones, 1));
        }
        hn::StoreU(best, tones, &splits.energy[lane]);
        hn::StoreU(best_length, tones, &splits.length[lane]);
    }
    return splits;
}

/// sin 2πx, for x from −¼ to ¼, by Taylor's series.
HWY_INLINE Floats sine_of_cycles(Floats cycles) {
    const Floats x = hn::Mul(cycles, hn::Set(wide, static_cast<float>(two_pi)));
    const Floats xx = hn::Mul(x, x);
    Floats series = hn::Set(wide, 1 / 362880.F);
    for (const float coefficient : {-1 / 5040.F, 1 / 120.F, -1 / 6.F, 1.F}) {
        series = hn::MulAdd(series, xx, hn::Set(wide, coefficient));
    }
    return hn::Mul(series, x);
}

HWY_INLINE Floats cosine_of_cycles(Floats cycles) {
    const Floats rounder = hn::Set(wide, 0x1.8p23F); // adding this drops the fraction
    const Floats whole = hn::Sub(hn::Add(cycles, rounder), rounder);
    return sine_of_cycles(hn::Sub(hn::Set(wide, 0.25F), hn::Abs(hn::Sub(cycles, whole))));
}

Correlation correlate(Window window, double turn) {
    const auto length = static_cast<std::size_t>(window.length);
    const Floats cycles_per_step = hn::Set(wide, static_cast<float>(turn / two_pi));
    const float half = static_cast<float>(window.length - 1) / 2;
    alignas(64) constexpr std::array<float, widest_vector> counting{0, 1, 2,  3,  4,  5,  6,  7,
                                                                    8, 9, 10, 11, 12, 13, 14, 15};
    Floats time = hn::Sub(hn::Load(wide, counting.data()), hn::Set(wide, half));
    Floats sum_re = hn::Zero(wide), sum_im = sum_re, moment_re = sum_re, moment_im = sum_re, energy = sum_re;
    for (std::size_t n = 0; n < length; n += hn::Lanes(wide)) {
        const auto inside = hn::Le(time, hn::Set(wide, half));
        const Floats re = hn::IfThenElseZero(inside, hn::LoadU(wide, window.real + n));
        const Floats im = hn::IfThenElseZero(inside, hn::LoadU(wide, window.imag + n));
        const Floats cycles = hn::Mul(time, cycles_per_step);
        const Floats cosine = cosine_of_cycles(cycles);
        const Floats sine = cosine_of_cycles(hn::Sub(cycles, hn::Set(wide, 0.25F)));
        const Floats u_re = hn::MulAdd(re, cosine, hn::Mul(im, sine));
        const Floats u_im = hn::NegMulAdd(re, sine, hn::Mul(im, cosine));
        sum_re = hn::Add(sum_re, u_re);
        sum_im = hn::Add(sum_im, u_im);
        moment_re = hn::MulAdd(time, u_re, moment_re);
        moment_im = hn::MulAdd(time, u_im, moment_im);
        energy = hn::MulAdd(re, re, hn::MulAdd(im, im, energy));
        time = hn::Add(time, hn::Set(wide, static_cast<float>(hn::Lanes(wide))));
    }
    const std::array<float, 4> sums = totals(sum_re, sum_im, moment_re, moment_im);
    return {{sums[0], sums[1]}, {sums[2], sums[3]}, total(energy)};
}

Roughness roughness(Window window, Phasor turn, float limit) {
    const auto length = static_cast<std::size_t>(window.length);
    const Floats turn_re = hn::Set(wide, turn.real());
    const Floats turn_im = hn::Set(wide, turn.imag());
    Floats plain = hn::Zero(wide), limited = plain;
    for (std::size_t n = 2; n < length; n += hn::Lanes(wide)) {
        const Floats old_re = hn::LoadU(wide, window.real + n - 2);
        const Floats old_im = hn::LoadU(wide, window.imag + n - 2);
        const Floats re = hn::MulAdd(old_im, turn_im, hn::NegMulAdd(old_re, turn_re, hn::LoadU(wide, window.real + n)));
        const Floats im =
            hn::NegMulAdd(old_im, turn_re, hn::NegMulAdd(old_re, turn_im, hn::LoadU(wide, window.imag + n)));
        const Floats power = hn::IfThenElseZero(hn::FirstN(wide, length - n), hn::MulAdd(re, re, hn::Mul(im, im)));
        plain = hn::Add(plain, power);
        limited = hn::Add(limited, hn::Min(power, hn::Set(wide, limit)));
    }
    return {total(plain), total(limited)};
}

int resonate(Window window, Resonators& resonators, int unheeded, float click_power) {
    constexpr hn::CappedTag<float, tone_count> tones;
    const std::size_t own = index_of(resonators.tone);
    const float pole_re = resonators.poles.real[own];
    const float pole_im = resonators.poles.imag[own];
    // A copy of the tone's own resonator is kept apart, which is quicker than fetching its lane.
    float own_re = resonators.outputs.real[own];
    float own_im = resonators.outputs.imag[own];
    ToneBank::Row outputs = resonators.outputs;
    int step = 0;
    for (; step < window.length; ++step) {
        const float y_re = window.real[step];
        const float y_im = window.imag[step];
        const float next_re = (y_re + own_re * pole_re) - own_im * pole_im;
        own_im = (y_im + own_re * pole_im) + own_im * pole_re;
        own_re = next_re;
        const auto limit = hn::Set(tones, tracking::rival * (own_re * own_re + own_im * own_im));
        std::size_t over = 0;
        for (std::size_t lane = 0; lane < tone_count; lane += hn::Lanes(tones)) {
            const auto old_re = hn::Load(tones, &outputs.real[lane]);
            const auto old_im = hn::Load(tones, &outputs.imag[lane]);
            const auto p_re = hn::Load(tones, &resonators.poles.real[lane]);
            const auto p_im = hn::Load(tones, &resonators.poles.imag[lane]);
            const auto re = hn::NegMulAdd(old_im, p_im, hn::MulAdd(old_re, p_re, hn::Set(tones, y_re)));
            const auto im = hn::MulAdd(old_im, p_re, hn::MulAdd(old_re, p_im, hn::Set(tones, y_im)));
            hn::Store(re, tones, &outputs.real[lane]);
            hn::Store(im, tones, &outputs.imag[lane]);
            over += hn::CountTrue(tones, hn::Gt(hn::MulAdd(re, re, hn::Mul(im, im)), limit));
        }
        if ((step >= unheeded && over != 1) || y_re * y_re + y_im * y_im > click_power) {
            break;
        }
    }
    outputs.real[own] = own_re;
    outputs.imag[own] = own_im;
    resonators.outputs = outputs;
    return step;
}

void extend(Window block, float gain, Mixer& mixer, std::span<const float> length_costs, float entry, TrellisRow* row) {
    constexpr hn::CappedTag<float, tone_count> tones;
    auto best_of_all = hn::Set(tones, std::numeric_limits<float>::lowest());
    for (std::size_t lane = 0; lane < tone_count; lane += hn::Lanes(tones)) {
        const auto load = [lane, tones](const std::array<float, tone_count>& values)
                              HWY_ATTR { return hn::Load(tones, &values[lane]); };
        auto re = hn::Zero(tones);
        auto im = re;
        for (std::size_t i = 0; i < mixer.turns.size(); ++i) {
            const auto y_re = hn::Set(tones, block.real[i]);
            const auto y_im = hn::Set(tones, block.imag[i]);
            re = hn::NegMulAdd(y_im, load(mixer.turns[i].imag), hn::MulAdd(y_re, load(mixer.turns[i].real), re));
            im = hn::MulAdd(y_im, load(mixer.turns[i].real), hn::MulAdd(y_re, load(mixer.turns[i].imag), im));
        }
        const auto phase_re = load(mixer.phase.real);
        const auto phase_im = load(mixer.phase.imag);
        const auto turn_re = load(mixer.turns.back().real);
        const auto turn_im = load(mixer.turns.back().imag);
        hn::Store(hn::NegMulAdd(phase_im, turn_im, hn::Mul(phase_re, turn_re)), tones, &mixer.phase.real[lane]);
        hn::Store(hn::MulAdd(phase_im, turn_re, hn::Mul(phase_re, turn_im)), tones, &mixer.phase.imag[lane]);
        const auto sum_re = hn::MulAdd(hn::NegMulAdd(im, phase_im, hn::Mul(re, phase_re)), hn::Set(tones, gain),
                                       load(row[-1].sums.real));
        const auto sum_im =
            hn::MulAdd(hn::MulAdd(im, phase_re, hn::Mul(re, phase_im)), hn::Set(tones, gain), load(row[-1].sums.imag));
        hn::Store(sum_re, tones, &row->sums.real[lane]);
        hn::Store(sum_im, tones, &row->sums.imag[lane]);

        auto best = hn::Set(tones, std::numeric_limits<float>::lowest());
        auto length = hn::Set(tones, static_cast<float>(segmenting::shortest));
        auto best_length = length;
        const TrellisRow* start = row - segmenting::shortest;
        for (const float cost : length_costs) {
            const auto part_re = hn::Sub(sum_re, load(start->sums.real));
            const auto part_im = hn::Sub(sum_im, load(start->sums.imag));
            const auto score = hn::Add(hn::Sqrt(hn::MulAdd(part_re, part_re, hn::Mul(part_im, part_im))),
                                       hn::Sub(load(start->entries), hn::Set(tones, cost)));
            best_length = hn::IfThenElse(hn::Gt(score, best), length, best_length);
            best = hn::Max(best, score);
            length = hn::Add(length, hn::Set(tones, 1));
            --start;
        }
        hn::Store(best, tones, &row->scores[lane]);
        hn::Store(best_length, tones, &row->lengths[lane]);
        best_of_all = hn::Max(best_of_all, best);
    }
    best_of_all = hn::MaxOfLanes(tones, best_of_all);
    row->best = hn::GetLane(best_of_all);
    const auto new_tone = hn::Max(hn::Sub(best_of_all, hn::Set(tones, row->change_cost)), hn::Set(tones, entry));
    for (std::size_t lane = 0; lane < tone_count; lane += hn::Lanes(tones)) {
        const auto same = hn::Sub(hn::Load(tones, &row->scores[lane]), hn::Set(tones, segmenting::same_cost));
        hn::Store(hn::Max(same, new_tone), tones, &row->entries[lane]);
    }
}

Kernels kernels() {
    return {filter, search, correlate, roughness, resonate, extend, hwy::TargetName(HWY_TARGET)};
}

} // namespace natlock::decoding::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace natlock::decoding {

HWY_EXPORT(kernels);

Kernels best_kernels() {
    return HWY_DYNAMIC_DISPATCH(kernels)();
}

} // namespace natlock::decoding
#endif
