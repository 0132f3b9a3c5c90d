// No slip destroys a recording.

#include "tests/support/catch.hpp"
#include "tests/support/shell.hpp"

#include <fmt/format.h>

namespace natlock::test {

TEST_CASE("A report does not replace a recording, whatever its name") {
    const Shell shell;
    shell.ok("natlock lineup send --rate 8000 -o heard.wav");
    const std::string made =
        GENERATE("cp heard.wav take", "sox heard.wav -t flac take", "sox heard.wav -t s16 take",
                 "sox heard.wav -t al take", "sox -D -n -r 8000 -t ul take trim 0 1",
                 "sox -D -n -r 8000 -t u8 take trim 0 1", "ffmpeg -i heard.wav -t 1 -f mp3 take",
                 "natlock video generate --seconds 1ms --encoding u8 -o take", "cp heard.wav real && ln -s real take");
    shell.ok(made);
    const std::string before = shell.read("take");
    for (const std::string call : {"lineup measure --save-eq take heard.wav", "lineup measure --html take heard.wav",
                                   "simulate --seconds 1 --html take", "analyse --html take heard.wav"}) {
        const Outcome outcome = shell.run("natlock " + call);
        CAPTURE(made, call);
        CHECK(outcome.status == 2);
        CHECK_THAT(outcome.err, ContainsSubstring("will not replace take"));
        CHECK((shell.read("take") == before));
    }
}

TEST_CASE("An output still replaces one of its own kind") {
    const Shell shell;
    for (const std::string call : {"simulate --seconds 1 --html page", "encode --tone normal --seconds 1 -o tone.wav",
                                   "video generate --seconds 1ms -o video"}) {
        CHECK(shell.run(fmt::format("natlock {0} && natlock {0}", call)).status == 0);
    }
    for (const std::string made :
         {": > page", "seq 999 | iconv -t UTF-16 > page", "seq -f '%g \xE9t\xE9' 999 > page"}) {
        CHECK(shell.run(made + " && natlock simulate --seconds 1 --html page").status == 0);
    }
    CHECK(shell.run("natlock video generate --seconds 1ms -o tone.wav").status == 2);
}

} // namespace natlock::test
