#include "start_finder.hpp"

#include "drift_meter.hpp"
#include "lock_finder.hpp"

#include <natlock/loop/lock_monitor.hpp>
#include <natlock/loop/source.hpp>

#include <algorithm>
#include <span>

namespace natlock::analysis {
namespace {

/// Bounds the memory, whatever is on the line: a command in every field for the longest acquisition.
constexpr auto most_commands = static_cast<std::size_t>(StartFinder::longest_history / field_period);

/// How far each error can range in lock: between its limits, and a miscounted step or two.
constexpr Seconds timing_range = 2 * locked_timing + DriveUnit::step();
constexpr Degrees phase_range = 2 * locked_phase + 2 * PhaseShifter::step();
/// Trains that follow a drift all leave the timing at one place, to within a step and the jitter of the loop's delay.
constexpr Seconds train_range = 2.2 * DriveUnit::step();
/// For so long after the last sign of an error, the phase may still be on its way in.
constexpr Seconds phasing_time = 2_s;
/// Fewer steps or trains than this show no rate.
constexpr int least_steps = 3;

/// No controller makes more trims than this, beyond those that the drift asks for, unless they are needed.
constexpr int needless_trims = 2;
/// A longer train is taking out an error, and was not sent for its trim.
constexpr std::int64_t longest_trim = 8;
/// A comparator rests, or attends to colour, only when the timing is nearer than this.
constexpr Seconds near_timing = 0.5_us;
/// Fast that starts the wrong way by more than this was not asked for by the error that we infer.
constexpr Seconds fast_overrun = 5_us;
/// No controller waits so long with an error to correct.
constexpr Seconds longest_wait = 8_s;
/// Dropouts that hide no more than this share of the way to lock are taken to have stopped whatever was steered.
constexpr double slight_loss = 0.05;

template <class Value>
struct Bounds {
    Value low;
    Value high;

    [[nodiscard]] Value middle() const { return (low + high) / 2; }
    [[nodiscard]] Value width() const { return high - low; }
    void include(const Bounds& other) { *this = {std::min(low, other.low), std::max(high, other.high)}; }
    /// For a term that may or may not apply.
    void allow(Value term) { (term < Value{} ? low : high) += term; }
    void widen(Value by) { *this = {low - by, high + by}; }
};
using Drifts = Bounds<FrequencyOffset>;

/// The value nearest to `likeliest` that is accurate wherever the truth lies within the bounds.
template <class Value>
std::optional<Value> statable(Value likeliest, const Bounds<Value>& bounds, Accuracy<Value> accuracy) {
    const Value least = bounds.high - accuracy.at(bounds.high);
    const Value most = bounds.low + accuracy.at(bounds.low);
    return least <= most ? std::optional{std::clamp(likeliest, least, most)} : std::nullopt;
}

/// How far the source had been advanced by a time, but for its drift.
struct Advance {
    Seconds time;
    Seconds by;
};

/// The least drift with which `sense` × (advance + drift × time) never falls by more than `range`. Each pass finds the
/// greatest fall and removes it (Dinkelbach's method).
FrequencyOffset least_drift(std::span<const Advance> advances, Seconds range, int sense) {
    FrequencyOffset drift = -1000_ppm;
    for (;;) {
        Advance peak{{}, -1000_s};
        Seconds greatest = range + 0.001_ns;
        Seconds over;
        for (const Advance& advance : advances) {
            const Seconds height = advance.by * sense + advance.time * drift.value();
            if (height > peak.by) {
                peak = {advance.time, height};
            } else if (peak.by - height > greatest && advance.time > peak.time) {
                greatest = peak.by - height;
                over = advance.time - peak.time;
            }
        }
        if (over == 0_s) {
            return drift;
        }
        drift += FrequencyOffset{(greatest - range) / over};
    }
}

/// Those of `drifts` with which the advances stay within a range.
std::optional<Drifts> narrowed(const Drifts& drifts, std::span<const Advance> advances, Seconds range) {
    const Drifts left{std::max(drifts.low, least_drift(advances, range, 1)),
                      std::min(drifts.high, -least_drift(advances, range, -1))};
    return left.low <= left.high ? std::optional{left} : std::nullopt;
}

/// One account of the recording.
struct Fit {
    Trims trims;
    Drifts drifts;
};

Seconds gained_by(Trims trims, const Progress& progress) {
    return progress.gained.at(static_cast<std::size_t>(trims));
}

/// What the commands before a lock leave open about the drive unit and the trims.
struct Doubts {
    Seconds if_genlocked;       ///< the mixing point retards where a source would advance, at a rate 0.45% different
    Bounds<Seconds> if_wired{}; ///< what syncs steered by the mixing point's own wires did during dropouts
    FrequencyOffset unheard_trims{};
    Seconds without_tone{};
};

class Evidence {
public:
    Evidence(std::span<const Progress> history, Interval timed, Steering steering, bool mobile)
        : steering_{steering}, mobile_{mobile} {
        const auto reaching = [&](Seconds time) {
            const auto found = std::partition_point(history.begin(), history.end() - 1,
                                                    [time](const Progress& each) { return each.time < time; });
            return static_cast<std::size_t>(found - history.begin());
        };
        const std::size_t first = reaching(timed.start);
        before_ = history.first(first + 1);
        within_ = history.subspan(first, reaching(timed.end) - first + 1);
    }

    [[nodiscard]] Start start() const {
        if (may_be_trimming()) {
            return Start::unknown(Reason::trimming);
        }
        std::vector<Fit> fits = fit_lock();
        if (fits.size() > 1 && fits.back().trims == Trims::none && trims_were_needed(fits.back())) {
            fits.pop_back();
        }
        const Doubts doubts = doubts_before_lock();
        // This rules no fit out, because a disturbance could suit the wrong one.
        const bool explained =
            std::any_of(fits.begin(), fits.end(), [&](const Fit& fit) { return explains_acquisition(fit, doubts); });
        if (!explained) {
            return Start::unknown(Reason::disturbed);
        }
        // A few dropouts are common and the mixed modes are rare, so together they do not cost the figures.
        Start start = state(fits, doubts);
        std::erase_if(fits, [](const Fit& fit) { return fit.trims == Trims::sent; });
        if (fits.empty() || doubts.without_tone > slight_loss * before_.back().time) {
            return start;
        }
        const Start heard = state(fits, {.if_genlocked = doubts.if_genlocked});
        if (!start.error && heard.error && doubts.if_wired.width() <= slight_loss * abs(*heard.error)) {
            start.error = heard.error;
            start.no_error = Reason::none;
        }
        if (!start.drift && heard.drift) {
            start.drift = heard.drift;
            start.no_drift = Reason::none;
        }
        return start;
    }

private:
    [[nodiscard]] bool steers_syncs() const {
        return std::any_of(before_.data(), within_.data() + within_.size(),
                           [](const Progress& each) { return timing_sense(each.command) != 0; });
    }

    [[nodiscard]] bool may_be_trimming() const {
        double trains = 0;
        for (std::size_t index = 1; index < within_.size(); ++index) {
            trains += fine_sense(within_[index].command) != 0 && within_[index - 1].command == Command::normal ? 1 : 0;
        }
        return trains / (within_.back().time - within_.front().time) > DriftMeter::trimming_rate;
    }

    [[nodiscard]] std::vector<Fit> fit_lock() const {
        std::vector<Fit> fits{{Trims::heard, {-1000_ppm, 1000_ppm}}};
        if (steering_ == Steering::unknown) {
            fits.push_back({Trims::sent, fits.front().drifts});
        }
        fits.push_back({Trims::none, fits.front().drifts});

        const auto narrow = [&](auto applies, auto advance, Seconds range) {
            std::vector<Fit> left;
            for (const Fit& fit : fits) {
                std::vector<Advance> advances;
                for (const Progress& each : within_) {
                    if (applies(each)) {
                        advances.push_back({each.time, advance(each) + gained_by(fit.trims, each)});
                    }
                }
                if (const std::optional<Drifts> drifts = narrowed(fit.drifts, advances, range)) {
                    left.push_back({fit.trims, *drifts});
                }
            }
            return left;
        };
        const auto always = [](const Progress&) { return true; };
        const auto phased = [this](const Progress& each) { return each.time >= within_.front().time + phasing_time; };
        const auto timing = [](const Progress& each) { return each.timing; };
        const auto phase = [this](const Progress& each) {
            return subcarrier_time(mobile_ ? each.mobile_phase : each.phase);
        };
        const auto count = [this](auto sense_of, int sense) {
            return std::count_if(within_.begin() + 1, within_.end(),
                                 [&](const Progress& each) { return sense_of(each.command) == sense; });
        };
        const Seconds colour_range = subcarrier_time(phase_range * (mobile_ ? 2 : 1));
        if (!steers_syncs()) {
            return narrow(phased, phase, colour_range);
        }
        fits = narrow(always, timing, timing_range);

        // The finer evidence is used if it fits at all: a burst may come and go, and a trim may fall anywhere.
        std::vector<Fit> finer;
        const bool at_rest_in_colour = count(fine_sense, 1) + count(fine_sense, -1) == 0 &&
                                       std::any_of(before_.begin(), before_.end(), [](const Progress& each) {
                                           return colour_sense(each.command) != 0;
                                       });
        if (at_rest_in_colour || count(colour_sense, 1) + count(colour_sense, -1) >= least_steps) {
            finer = narrow(phased, phase, colour_range);
        }
        // Colour steps that stop with the burst would pass for an oscillator that was never off frequency.
        if (finer.size() == 1 && finer.front().trims == Trims::none && trims_were_needed(finer.front())) {
            finer.clear();
        }
        for (const int sense : {-1, 1}) {
            if (finer.empty() && count(fine_sense, sense) >= least_steps && count(fine_sense, -sense) == 0) {
                const auto ends_train = [this](const Progress& each) {
                    return fine_sense(each.command) != 0 && &each != within_.data();
                };
                finer = narrow(ends_train, timing, train_range);
            }
        }
        return finer.empty() ? fits : finer;
    }

    [[nodiscard]] Doubts doubts_before_lock() const {
        const auto rate_of = [](Command command) {
            return is_fast(command) ? DriveUnit::fast_rate(command)
                                    : DriveUnit::step() * fine_sense(command) / picture_period;
        };
        Doubts doubts;
        for (std::size_t index = 1; index < before_.size() && steering_ == Steering::unknown; ++index) {
            const Command command = before_[index].command;
            const Seconds length = before_[index].time - before_[index - 1].time;
            if (is_fast(command)) {
                doubts.if_genlocked -= length * (rate_of(command) + rate_of(inverted(command)));
            } else if (command == Command::no_tone && before_[index].time > longest_lead_in) {
                const Command last = before_[index - 1].command;
                const Command next = index + 1 < before_.size() ? before_[index + 1].command : Command::normal;
                doubts.without_tone += length;
                Bounds<Seconds> unheard{};
                for (const Command either : {last, next}) {
                    unheard.include({length * rate_of(either), length * rate_of(either)});
                }
                if (index == 1 && !is_fast(next)) {
                    unheard.widen(length * rate_of(Command::fast_advance));
                }
                doubts.if_wired = {doubts.if_wired.low + unheard.low, doubts.if_wired.high + unheard.high};
                // One train goes on, or else there may have been a train in every other picture.
                const bool one_train =
                    last == next && timing_sense(last) != 0 && before_[index - 1].pulses > longest_trim;
                if (!one_train && !(is_fast(next) && index == 1)) {
                    doubts.unheard_trims += OscillatorCorrection::step() * (length / (2 * picture_period));
                }
            }
        }
        return doubts;
    }

    /// The starting error with which the source is in the middle of its limits during the lock.
    [[nodiscard]] Seconds starting_error(Trims trims, FrequencyOffset drift) const {
        Bounds<Seconds> advanced{1000_s, -1000_s};
        for (const Progress& each : within_) {
            const Seconds advance = each.timing + gained_by(trims, each) + each.time * drift.value();
            advanced.include({advance, advance});
        }
        return advanced.middle();
    }

    /// Three standard deviations of what Fast did between a moment and the lock.
    [[nodiscard]] Seconds edge_error_since(const Progress& then) const {
        return Seconds{3 * std::sqrt(before_.back().edge_variance - then.edge_variance)};
    }

    /// Whether the commands before the lock were those that the error, worked back, would have asked for. If not,
    /// something else moved the source.
    [[nodiscard]] bool explains_acquisition(const Fit& fit, const Doubts& doubts) const {
        const FrequencyOffset drift = fit.drifts.middle();
        const Seconds start = starting_error(fit.trims, drift);
        const Seconds lock = before_.back().time;
        Seconds last_fast;
        for (const Progress& each : before_) {
            last_fast = is_fast(each.command) ? each.time : last_fast;
        }
        for (std::size_t index = 1; index < before_.size(); ++index) {
            const Progress& from = before_[index - 1];
            const Progress& to = before_[index];
            const Seconds error = start - from.timing - gained_by(fit.trims, from) - from.time * drift.value();
            const Seconds slack = (lock - from.time) * (fit.drifts.width() / 2).value() + edge_error_since(from) +
                                  (from.time < last_fast ? abs(doubts.if_genlocked) + doubts.if_wired.width() : 0_s);
            const bool at_rest =
                colour_sense(to.command) != 0 || (to.command == Command::normal && to.time - from.time > longest_wait);
            const bool slewing = is_fast(to.command) || (fine_sense(to.command) != 0 && to.pulses > longest_trim);
            if (at_rest ? abs(error) > near_timing + slack
                        : slewing && -error * timing_sense(to.command) >
                                         slack + (is_fast(to.command) ? fast_overrun : near_timing)) {
                return false;
            }
        }
        return abs(start) <= sequence_period(true) / 2 * (1 + error_accuracy.share);
    }

    /// A lock with few trims in it may fit an oscillator that ignores them. But then the drift was always as small as
    /// it is now, and there would have been no cause to trim it before.
    [[nodiscard]] bool trims_were_needed(const Fit& untuned) const {
        int net = 0;
        Seconds resting;
        for (std::size_t index = 1; index + 1 < before_.size(); ++index) {
            const Progress& each = before_[index];
            const bool cut_short =
                before_[index - 1].command == Command::no_tone || before_[index + 1].command == Command::no_tone;
            net += each.pulses > 0 && each.pulses <= longest_trim && !cut_short ? fine_sense(each.command) : 0;
            resting += timing_sense(each.command) == 0 ? each.time - before_[index - 1].time : 0_s;
        }
        const FrequencyOffset drift = abs(untuned.drifts.middle());
        return drift < drift_accuracy.floor &&
               std::abs(net) > needless_trims + resting * drift.value() / DriveUnit::step();
    }

    [[nodiscard]] Start state(const std::vector<Fit>& fits, const Doubts& doubts) const {
        const Fit& likeliest = fits.front();
        const Seconds error = starting_error(likeliest.trims, likeliest.drifts.middle());
        Drifts drifts = likeliest.drifts;
        Bounds<Seconds> errors{error, error};
        for (const Fit& fit : fits) {
            drifts.include(fit.drifts);
            for (const FrequencyOffset drift : {fit.drifts.low, fit.drifts.high}) {
                errors.include({starting_error(fit.trims, drift), starting_error(fit.trims, drift)});
            }
        }
        errors.widen(locked_timing);

        Start start;
        if (fits.back().trims != Trims::none || likeliest.trims == Trims::none) {
            start.tuned = likeliest.trims != Trims::none;
        }
        // Each doubt is added in turn, so that the reason names the first that is too much.
        const auto judge = [&](Reason reason) {
            start.error = statable(error, errors, error_accuracy);
            start.drift = statable(likeliest.drifts.middle(), drifts, drift_accuracy);
            start.no_error = start.error || start.no_error != Reason::none ? start.no_error : reason;
            start.no_drift = start.drift || start.no_drift != Reason::none ? start.no_drift : reason;
        };
        const bool broken = std::any_of(before_.begin() + 1, before_.end(), [](const Progress& each) {
            return each.command == Command::no_tone && each.time > longest_lead_in;
        });
        judge(broken && fits.size() > 1 && fits[1].trims == Trims::sent ? Reason::mode : Reason::few_steps);
        errors.widen(edge_error_since(before_.front()));
        judge(Reason::noise);
        errors.allow(doubts.if_genlocked);
        errors.allow(doubts.if_wired.low);
        errors.allow(doubts.if_wired.high);
        if (likeliest.trims != Trims::none) {
            drifts.widen(doubts.unheard_trims);
            errors.widen(before_.back().time * doubts.unheard_trims.value());
        }
        judge(Reason::mode);

        if (!steers_syncs()) {
            start.error.reset();
            start.no_error = Reason::no_timing_command;
        }
        return start;
    }

    Steering steering_;
    bool mobile_;
    std::span<const Progress> before_; ///< from the start of the recording to that of the lock
    std::span<const Progress> within_; ///< from there to the end of the fit
};

} // namespace

void StartFinder::add(const Progress& progress, std::optional<Interval> timed) {
    if (closed_) {
        return;
    }
    if (timed_ && (!timed || timed->start != timed_->start)) {
        // A rest without one step, and then an error, may have been a loss of syncs. The next lock will do instead.
        closed_ = std::any_of(history_.begin(), history_.end(), [this](const Progress& each) {
            return each.time > timed_->start && each.time <= timed_->end && is_correction(each.command);
        });
        if (closed_) {
            return;
        }
    }
    timed_ = timed;
    if (progress.command == history_.back().command && history_.size() > 1) {
        const std::int64_t pulses = history_.back().pulses;
        (history_.back() = progress).pulses += pulses;
    } else {
        history_.push_back(progress);
    }
    const bool enough = timed && timed->end - timed->start >= longest_fit && is_correction(progress.command);
    if (enough || (timed ? timed->start : progress.time) > longest_acquisition || history_.size() > most_commands) {
        close(Reason::too_long);
    }
}

void StartFinder::skip() {
    if (!closed_) {
        close(Reason::not_recorded);
    }
}

void StartFinder::close(Reason if_not_timed) {
    closed_ = true;
    if (!timed_ || timed_->start > longest_acquisition) {
        failure_ = if_not_timed;
        history_ = {};
    }
}

std::optional<Start> StartFinder::result(bool mobile) const {
    if (failure_ != Reason::none) {
        return Start::unknown(failure_);
    }
    if (!timed_) {
        return std::nullopt;
    }
    // The drift may have changed later, so more of the lock is used only if the least will not do.
    const Interval least{timed_->start, timed_->start + LockFinder::least_hold};
    const Start start = Evidence{history_, least, steering_, mobile}.start();
    if (start.no_drift != Reason::few_steps && start.no_error != Reason::few_steps &&
        start.no_drift != Reason::trimming) {
        return start;
    }
    const Start from_more = Evidence{history_, *timed_, steering_, mobile}.start();
    return from_more.no_drift == Reason::disturbed ? start : from_more;
}

} // namespace natlock::analysis
