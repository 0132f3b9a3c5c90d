#include <natlock/live/datagram.hpp>

#include <natlock/coder/command.hpp>

namespace natlock::live {
namespace {

// "NATL", the version, and the kind.
constexpr std::string_view report_start{"NATL\1P"};
constexpr std::string_view receipt_start{"NATL\1R"};
constexpr std::size_t report_size = 32;
constexpr std::size_t receipt_size = 20;

constexpr Seconds timing_unit = 0.001_ns;
constexpr Degrees phase_unit = 0.000001_deg;
constexpr Seconds delay_unit = 1_ms;
constexpr std::int32_t longest_delay = 60'000;
constexpr std::int32_t unknown_delay = -1;

template <class Integer>
void put(std::string& bytes, Integer value) {
    for (std::size_t byte = sizeof value; byte-- > 0;) {
        bytes += static_cast<char>(static_cast<std::uint64_t>(value) >> (8 * byte));
    }
}

template <class Integer>
Integer take(std::string_view& bytes) {
    std::uint64_t value = 0;
    for (const char byte : bytes.substr(0, sizeof(Integer))) {
        value = value << 8U | static_cast<unsigned char>(byte);
    }
    bytes.remove_prefix(sizeof(Integer));
    return static_cast<Integer>(value);
}

template <class Message>
std::string put_header(std::string_view start, const Message& message) {
    std::string bytes{start};
    put(bytes, static_cast<std::uint16_t>(message.source));
    put(bytes, message.run);
    return bytes;
}

template <class Message>
bool take_header(std::string_view& bytes, std::string_view start, std::size_t size, Message& message) {
    if (bytes.size() != size || !bytes.starts_with(start)) {
        return false;
    }
    bytes.remove_prefix(start.size());
    message.source = take<std::uint16_t>(bytes);
    message.run = take<std::uint64_t>(bytes);
    return message.source >= 1 && message.source <= most_sources;
}

bool within(std::int64_t count, double limit) {
    return count >= -std::llround(limit) && count <= std::llround(limit);
}

} // namespace

std::string to_datagram(const PictureReport& report) {
    std::string bytes = put_header(report_start, report);
    put(bytes, report.picture);
    put(bytes, static_cast<std::int64_t>(std::llround(report.timing_error / timing_unit)));
    put(bytes, static_cast<std::int32_t>(std::lround(report.phase_error / phase_unit)));
    return bytes;
}

std::string to_datagram(const Receipt& receipt) {
    std::string bytes = put_header(receipt_start, receipt);
    put(bytes,
        receipt.loop_delay ? static_cast<std::int32_t>(std::lround(*receipt.loop_delay / delay_unit)) : unknown_delay);
    return bytes;
}

std::optional<PictureReport> parse_picture_report(std::string_view bytes) {
    PictureReport report;
    if (!take_header(bytes, report_start, report_size, report)) {
        return {};
    }
    report.picture = take<std::uint32_t>(bytes);
    const auto timing = take<std::int64_t>(bytes);
    const auto phase = take<std::int32_t>(bytes);
    if (!within(timing, picture_period / timing_unit) || !within(phase, 180_deg / phase_unit)) {
        return {};
    }
    report.timing_error = static_cast<double>(timing) * timing_unit;
    report.phase_error = phase * phase_unit;
    return report;
}

std::optional<Receipt> parse_receipt(std::string_view bytes) {
    Receipt receipt;
    if (!take_header(bytes, receipt_start, receipt_size, receipt)) {
        return {};
    }
    const auto delay = take<std::int32_t>(bytes);
    if (delay < unknown_delay || delay > longest_delay) {
        return {};
    }
    if (delay != unknown_delay) {
        receipt.loop_delay = delay * delay_unit;
    }
    return receipt;
}

} // namespace natlock::live
