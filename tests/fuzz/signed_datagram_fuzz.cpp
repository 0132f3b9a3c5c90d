#include "io/net/report_receiver.hpp"
#include "io/net/report_sender.hpp"

#include <cstdlib>

namespace {

using namespace natlock;
using namespace natlock::app;

void require(bool condition) {
    if (!condition) {
        std::abort();
    }
}

} // namespace

// The input is tried as it is, when nothing may believe it, and with a true tag, so that the fields behind the tag are
// reached too. Whatever is accepted must be written back byte for byte.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    constexpr int sources = 4;
    constexpr std::uint64_t run = 1;
    const SharedKey key{"a key that no saved input is signed with"};
    ReportReceiver receiver{sources, run, key};
    ReportSender sender{run, key};

    const std::string bytes{reinterpret_cast<const char*>(data), size};
    const ReportReceiver::Outcome forged = receiver.receive({bytes, {}}, 1_s);
    require(!forged.report && forged.answer.empty() && !sender.receive(bytes) && !sender.key_is_proven());
    require(receiver.ignored().malformed + receiver.ignored().unauthenticated == 1);

    const std::string genuine = key.sign(bytes);
    const std::optional<SignedReport> report = parse_signed_report(genuine, key);
    const std::optional<SignedReceipt> receipt = parse_signed_receipt(genuine, key);
    require(!report || to_datagram(*report, key) == genuine);
    require(!receipt || to_datagram(*receipt, key) == genuine);

    const ReportReceiver::Outcome outcome = receiver.receive({genuine, {}}, 1_s);
    require(outcome.report.has_value() == (report && report->report.source <= sources && report->challenge.run == run));
    require(outcome.answer.size() <= genuine.size());
    require(!sender.receive(genuine) || (receipt && receipt->accepted && receipt->receipt.run == run));
    // Nothing is believed twice.
    require(!receiver.receive({genuine, {}}, 3_s).report && !sender.receive(genuine));
    return 0;
}
