#include "commands/program.hpp"

#include "cli/audio_options.hpp"
#include "cli/output_options.hpp"
#include "io/audio/audio_reader.hpp"
#include "io/system/output_file.hpp"
#include "report/analysis/events.hpp"
#include "report/analysis/formats.hpp"
#include "report/analysis/recorder.hpp"
#include "report/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <filesystem>
#include <future>
#include <thread>

namespace natlock::app {
namespace {

constexpr int most_jobs = 256;

enum class AnalyseFormat : std::uint8_t { text, json, csv, labels };

struct AnalyseSettings {
    std::vector<std::string> files;
    AnalyseFormat format = AnalyseFormat::text;
    bool check = false;
    std::string html;
    std::optional<int> jobs;
    std::optional<int> channel;
    DecoderSettings decoder;
    RawOptions raw;
};

/// Analyses files on several threads, and hands the records over in the order of the files.
class Batch {
public:
    explicit Batch(const AnalyseSettings& settings) : settings_{settings}, raw_{settings.raw.format()} {
        if (settings.format == AnalyseFormat::csv || settings.format == AnalyseFormat::labels) {
            events_.emplace(settings.format == AnalyseFormat::csv ? EventFormat::csv : EventFormat::labels,
                            settings.files.size() > 1);
        }
        for (const std::string& path : settings.files) {
            results_.push_back(
                tasks_.emplace_back([this, &path, index = tasks_.size()] { return analyse_file(path, index); })
                    .get_future());
        }
        const auto jobs =
            static_cast<std::size_t>(settings.jobs.value_or(static_cast<int>(std::thread::hardware_concurrency())));
        while (workers_.size() < std::clamp<std::size_t>(jobs, 1, tasks_.size())) {
            workers_.push_back(std::async(std::launch::async, [this] { work(); }));
        }
    }
    ~Batch() {
        stopping_ = true;
        if (events_) {
            events_->stop();
        }
    }

    /// Waits for a file's record, or throws what stopped it. A list of events is printed meanwhile.
    FileRecord take(std::size_t index) {
        if (events_) {
            events_->start_turn(index);
        }
        Progress progress{
            tasks_.size() == 1 ? "analysing" : fmt::format("analysing file {} of {}", index + 1, tasks_.size()), {}};
        while (results_[index].wait_for(std::chrono::milliseconds{100}) != std::future_status::ready) {
            progress.update(1_us * static_cast<double>(microseconds_done_));
        }
        progress.clear();
        FileRecord file = results_[index].get();
        if (events_) {
            events_->finish(file);
        }
        return file;
    }

private:
    void work() {
        for (std::size_t index = next_++; index < tasks_.size() && !stopping_; index = next_++) {
            tasks_[index]();
        }
    }

    FileRecord analyse_file(const std::string& path, std::size_t file_index) {
        AudioReader reader{path, raw_};
        const Hertz rate = reader.format().rate;
        const std::vector<int> channels = chosen_channels(settings_.channel, reader.format().channels, reader.name());
        const std::optional<std::size_t> page_sharers =
            settings_.html.empty() ? std::nullopt : std::optional{tasks_.size() * channels.size()};
        FileRecord file{path, reader.name(), reader.format(), {}, {}, {}};
        file.file_changed = time_changed(path);
        std::vector<ChannelRecorder> recorders;
        recorders.reserve(channels.size());
        for (const int channel : channels) {
            recorders.emplace_back(channel + 1, rate, settings_.decoder, page_sharers, reader.duration());
            if (events_) {
                recorders.back().list_events_in(file.events);
            }
        }
        SampleCount length = 0;
        while (const auto frames = static_cast<SampleCount>(stopping_ ? 0 : reader.read())) {
            for (std::size_t index = 0; index < channels.size(); ++index) {
                recorders[index].process(reader.channel(channels[index]));
            }
            if (events_) {
                events_->relieve(file_index, file);
            }
            length += frames;
            microseconds_done_ += std::llround(to_seconds(frames, rate) / 1_us);
        }
        file.duration = to_seconds(length, rate);
        file.warnings = reader.warnings();
        for (ChannelRecorder& recorder : recorders) {
            file.channels.push_back(recorder.finish());
        }
        return file;
    }

    const AnalyseSettings& settings_;
    std::optional<AudioFormat> raw_;
    std::optional<EventPrinter> events_;
    std::vector<std::packaged_task<FileRecord()>> tasks_;
    std::vector<std::future<FileRecord>> results_;
    std::atomic<std::size_t> next_ = 0;
    std::atomic<std::int64_t> microseconds_done_ = 0;
    std::atomic<bool> stopping_ = false;
    std::vector<std::future<void>> workers_; ///< last, so that they are waited for before the rest is destroyed
};

/// "--html *.wav" would put the page in place of the first recording.
void refuse_recording_as_page(const AnalyseSettings& settings) {
    const auto type_of = [](const std::string& path) { return std::filesystem::path{path}.extension(); };
    const std::filesystem::path type = type_of(settings.html);
    if (!type.empty() && std::any_of(settings.files.begin(), settings.files.end(),
                                     [&](const std::string& file) { return type_of(file) == type; })) {
        throw UsageError{
            fmt::format("--html takes the name of the page to write, and {} is named like a recording", settings.html)};
    }
}

void analyse(const AnalyseSettings& settings) {
    if (std::count(settings.files.begin(), settings.files.end(), "-") > 1) {
        throw UsageError{"standard input can be read only once"};
    }
    if (settings.format != AnalyseFormat::text && settings.html == "-") {
        throw UsageError{"--html - takes standard output, so it cannot go with --json or --format"};
    }
    refuse_recording_as_page(settings);
    const auto page = open_if_named(settings.html, settings.files);

    Batch batch{settings};
    std::vector<FileRecord> for_page;
    std::vector<std::string> failures;
    std::string complaint;
    for (std::size_t index = 0; index < settings.files.size(); ++index) {
        FileRecord file;
        try {
            file = batch.take(index);
        } catch (const std::exception& error) {
            if (settings.files.size() == 1) {
                throw;
            }
            report_error(failures.emplace_back(error.what()));
            continue;
        }
        std::for_each(file.warnings.begin(), file.warnings.end(), warn);
        if (settings.format == AnalyseFormat::json) {
            print(analysis_json(file));
        } else if (settings.format == AnalyseFormat::text && settings.html != "-") {
            print((index > failures.size() ? "\n" : "") + analysis_text(file));
        }
        flush_output();
        complaint = complaint.empty() ? analysis_complaint(file) : complaint;
        if (page) {
            for_page.push_back(std::move(file));
        }
    }
    if (!for_page.empty()) {
        page->commit(analysis_page(for_page, failures));
    }
    if (!failures.empty()) {
        throw Failure{fmt::format("{} of {} could not be analysed", failures.size(),
                                  counted(std::ssize(settings.files), "file"))};
    }
    if (settings.check && !complaint.empty()) {
        throw CheckFailure{complaint};
    }
}

} // namespace

void add_analyse_command(CommandLine& program) {
    CommandLine& command = program.subcommand("analyse", "Say what happened on a recorded control line");
    AnalyseSettings& settings = command.runs(analyse);
    command.list("FILE", settings.files, "The recordings (- for standard input)").required();
    add_format_options(command, settings.format,
                       {{"text", AnalyseFormat::text},
                        {"json", AnalyseFormat::json},
                        {"csv", AnalyseFormat::csv},
                        {"labels", AnalyseFormat::labels}},
                       "Write a line of JSON for each file instead of text");
    add_check_option(command, settings.check, "every channel's status is good");
    command.option("--html", settings.html, "Also write one page with charts of all the files").named("FILE");
    command.option("--jobs", settings.jobs, "How many files to analyse at once (default: one for each core)",
                   {{1, most_jobs}});
    add_channel_option(command, settings.channel, "The channel to analyse (default all)");
    add_threshold_option(command, settings.decoder.threshold);
    settings.raw.add_to(command);
    command.notes = "For each channel it measures the tones, and finds dropouts, hits and\n"
                    "off-frequency tones. It then replays the commands through a source's drive unit,\n"
                    "to find how much timing was corrected, when the source locked, how it drifts and\n"
                    "whether the loop is hunting. A file that cannot be read is reported, the rest go\n"
                    "on, and the exit status is 1. --format csv and labels list every fault.\n\n"
                    "Examples:\n"
                    "  natlock analyse monday.wav --html monday.html\n"
                    "  natlock analyse monday.wav --format csv > faults.csv\n"
                    "  natlock analyse week/*.flac --json --jobs 4\n";
}

} // namespace natlock::app
