#include <natlock/analysis/report.hpp>

#include <algorithm>

namespace natlock::analysis {

void ToneTotals::add(Seconds duration, const std::optional<ToneReading>& reading) {
    time += duration;
    ++spans;
    if (reading &&
        std::isfinite(reading->frequency.value() + reading->level.value() + reading->signal_to_noise.value())) {
        measured += duration;
        sums.frequency += reading->frequency * duration.value();
        sums.level += reading->level * duration.value();
        sums.signal_to_noise += reading->signal_to_noise * duration.value();
    }
}

std::optional<ToneReading> ToneTotals::mean() const {
    const double weight = measured.value();
    if (weight == 0) {
        return std::nullopt;
    }
    return ToneReading{sums.frequency / weight, sums.level / weight, sums.signal_to_noise / weight};
}

void Episodes::add(Interval interval) {
    ++count;
    if (listed.size() == most_listed) {
        listed.pop_back();
    }
    listed.push_back(interval);
}

const Finding* Report::find(Finding::Code code) const {
    const auto found =
        std::find_if(findings.begin(), findings.end(), [code](const Finding& finding) { return finding.code == code; });
    return found == findings.end() ? nullptr : &*found;
}

} // namespace natlock::analysis
