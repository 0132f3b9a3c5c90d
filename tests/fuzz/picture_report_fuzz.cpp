#include <natlock/live/datagram.hpp>

#include <cstdlib>

// Whatever is accepted must be written back byte for byte, so no datagram is half understood.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace natlock;
    using namespace natlock::live;
    const std::string bytes{reinterpret_cast<const char*>(data), size};
    const std::optional<PictureReport> report = parse_picture_report(bytes);
    const std::optional<Receipt> receipt = parse_receipt(bytes);
    if ((report && to_datagram(*report) != bytes) || (receipt && to_datagram(*receipt) != bytes)) {
        std::abort();
    }
    constexpr int sources = 4;
    if (ReportGate{sources}.admit(bytes, "", 0_s).has_value() != (report && report->source <= sources)) {
        std::abort();
    }
    return 0;
}
