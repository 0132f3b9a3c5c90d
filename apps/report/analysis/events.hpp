#pragma once

// The faults on a line, one to a row: for the page's table, and for analyse --format csv and labels.

#include "report/analysis/clock.hpp"
#include "report/analysis/record.hpp"
#include "report/html.hpp"

#include <condition_variable>
#include <mutex>

namespace natlock::app {

/// The faults and gaps in order of time. If there are more than `most_rows`, it has the first of each kind.
Table event_table(const ChannelRecord& record, const RecordingClock& clock, std::size_t most_rows);

enum class EventFormat : std::uint8_t { csv, labels };

/// Prints the events of files that are analysed at the same time, in the order of the files, in bounded memory.
class EventPrinter {
public:
    EventPrinter(EventFormat format, bool several_files) : format_{format}, several_files_{several_files} {}

    /// For the thread that analyses a file, after each block. If the file has gathered many events, this waits for its
    /// turn, and then prints and removes the earlier ones.
    void relieve(std::size_t file_index, FileRecord& file);
    /// Says that the files before this one are done, and that nothing else will print until this one is.
    void start_turn(std::size_t file_index);
    /// Prints and removes the events that are left, once the file is done.
    void finish(FileRecord& file);
    /// No more is printed, and no thread waits.
    void stop();

private:
    void print_earliest(FileRecord& file, std::size_t count);

    EventFormat format_;
    bool several_files_;
    bool header_printed_ = false;
    std::mutex mutex_;
    std::condition_variable turn_changed_;
    std::size_t turn_ = 0;
    bool stopped_ = false;
};

} // namespace natlock::app
