#pragma once

#include "detector.hpp"
#include "segment_meter.hpp"
#include "segmenter.hpp"

#include <optional>

namespace natlock::decoding {

/// Decides on each moment as late as it may, from the best segmentation of all that has come by then. Each tone that
/// the Segmenter names is checked for its frequency, level and purity before it is passed on.
class LookAheadDetector final : public Detector {
public:
    /// A change is passed on within `look_ahead` steps.
    LookAheadDetector(FrontEnd& front_end, SegmentMeter& meter, Step look_ahead);

    void advance(Step end) override;
    bool judge_more() override;
    void finish() override;
    void reset() override;

    [[nodiscard]] Step now() const override { return now_; }
    [[nodiscard]] Step tone_until() const override {
        return std::min(tone_end_ - committing::reach, judged_ + learning::piece);
    }
    [[nodiscard]] bool is_sure() const override { return true; }

private:
    [[nodiscard]] Progress progress() const { return {now_, judged_, judged_}; }
    void adapt();
    void blank_clicks();
    void judge(Step step);
    void follow(const Run& run);
    [[nodiscard]] std::optional<Sighting> check(const Run& run) const;
    [[nodiscard]] bool is_idle() const {
        return meter_.has_tone() && judged_ - meter_.segment().start >= segmenting::idle;
    }
    [[nodiscard]] bool is_brief(const Run& run) const {
        return run.end < segmenter_.end() && run.end - run.start < committing::brief;
    }
    [[nodiscard]] bool is_remnant(const Run& run, const ToneFit& fit) const;
    [[nodiscard]] bool is_impure(const ToneFit& fit) const;
    [[nodiscard]] Step refined_start(const Run& run) const;

    FrontEnd& front_end_;
    SegmentMeter& meter_;
    Segmenter segmenter_;
    Step lag_; ///< from the segmenter's end back to the step that is judged

    Step now_ = 0;
    Step judged_ = 0;
    Step riding_until_ = 0;
    Step tone_end_ = 0; ///< the present tone lasts about this far, at least
};

} // namespace natlock::decoding
