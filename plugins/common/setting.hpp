#pragma once

#include <atomic>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace natlock::plugins {

/// One control of an instrument, which the host sees as a parameter. It has a whole number of positions, so that
/// 30 dB here is exactly the command line's 30 dB. Any thread may read or move it.
class Setting {
public:
    struct Scale {
        std::string unit;
        double lowest = 0;
        double highest = 1;
        int decimals = 0;
        double taper = 1;            ///< above 1, the low end gets more of the travel
        std::optional<double> off{}; ///< the end, if either, that stands for "off"
    };
    struct Choice {
        std::string id;
        std::string name;
    };

    /// A number. Without an initial value it has one more position, at the bottom, which leaves it to the preset.
    Setting(std::string id, std::string name, Scale scale, std::optional<double> initial);
    Setting(std::string id, std::string name, std::vector<Choice> choices, std::size_t initial);
    /// A switch, which starts off.
    Setting(std::string id, std::string name);

    /// Hosts keep automation and state under the id, so it never changes.
    [[nodiscard]] const std::string& id() const { return id_; }
    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] const Scale& scale() const { return scale_; }
    [[nodiscard]] const std::vector<Choice>& choices() const { return choices_; }
    [[nodiscard]] bool is_switch() const { return is_switch_; }

    [[nodiscard]] int position() const noexcept { return position_; }
    [[nodiscard]] int initial_position() const { return initial_; }
    [[nodiscard]] int first_number() const { return has_preset_position_ ? 1 : 0; }
    [[nodiscard]] int last_position() const { return last_; }
    void move_to(int position) noexcept;

    [[nodiscard]] double value() const noexcept { return value_at(position_); }
    [[nodiscard]] std::size_t choice() const noexcept { return static_cast<std::size_t>(position_); }
    [[nodiscard]] bool is_on() const noexcept { return position_ != 0; }
    /// The value, unless it is left to the preset.
    [[nodiscard]] std::optional<double> own_value() const noexcept;

    [[nodiscard]] double value_at(int position) const noexcept;
    [[nodiscard]] int position_of_value(double value) const noexcept;
    /// Travel runs from 0 to 1, as hosts and knobs count.
    [[nodiscard]] double travel_at(int position) const noexcept;
    [[nodiscard]] int position_of_travel(double travel) const noexcept;
    /// For people, without the unit.
    [[nodiscard]] std::string text_at(int position) const;
    /// For saved state: it stays right when choices are added or a scale is widened.
    [[nodiscard]] std::string saved_text() const;
    /// Reads either kind of text, with or without a unit of the right kind. A number off the scale gives nothing.
    [[nodiscard]] std::optional<int> position_of_text(std::string_view text) const;

private:
    std::string id_;
    std::string name_;
    Scale scale_;
    std::vector<Choice> choices_;
    bool is_switch_ = false;
    bool has_preset_position_ = false;
    double steps_a_unit_ = 1;
    int last_ = 0;
    int initial_ = 0;
    std::atomic<int> position_ = 0;
};

} // namespace natlock::plugins
