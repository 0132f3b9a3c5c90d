#pragma once

#include "detector.hpp"
#include "segment_meter.hpp"
#include "trackers.hpp"

namespace natlock::decoding {

/// Decides as early as the noise allows. It tracks the present tone cheaply, and searches for a change point when the
/// tracker raises an alarm.
class LiveDetector final : public Detector {
public:
    LiveDetector(FrontEnd& front_end, SegmentMeter& meter) : front_end_{front_end}, meter_{meter} {}

    void advance(Step end) override;
    bool judge_more() override { return false; }
    void finish() override;
    void reset() override { now_ = 0; }

    [[nodiscard]] Step now() const override { return now_; }
    [[nodiscard]] Step tone_until() const override { return now_; }
    [[nodiscard]] bool is_sure() const override {
        return now_ - predictor_.seen() <= limits::smear && rival_led_ < predictor_.seen() - limits::smear;
    }

private:
    [[nodiscard]] Progress progress() const { return {now_, now_, predictor_.seen()}; }
    void acquire();
    bool track(Step end);
    bool seek_change();
    bool seek_change(Step from);
    void confirm_or_lose();
    void begin(Sighting sighting);
    void set_windows();
    void lose();

    FrontEnd& front_end_;
    SegmentMeter& meter_;
    Predictor predictor_;
    ResonatorBank resonators_;

    Step now_ = 0;
    Step rival_led_ = 0; ///< another tone was in the lead up to this step
    Step settled_ = 0;   ///< the end of the last disturbance

    /// What depends on the signal to noise.
    struct Windows {
        Step first_search; ///< after the tone was last seen
        Step search_stride;
        Step confirmation_stride;
        Step search;
        Step confirmation; ///< also how far measurement stays behind, so as not to take in an undecided change
        Step patience;
        bool noisy;
    } windows_{};
};

} // namespace natlock::decoding
