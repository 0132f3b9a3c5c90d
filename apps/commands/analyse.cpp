#include "commands/program.hpp"

#include "cli/output_options.hpp"
#include "commands/input/aligned_equaliser.hpp"
#include "commands/input/recording.hpp"
#include "io/system/output_file.hpp"
#include "io/system/utf8_path.hpp"
#include "report/analysis/events.hpp"
#include "report/analysis/formats.hpp"
#include "report/analysis/recorder.hpp"
#include "report/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <thread>

namespace natlock::app {
namespace {

constexpr int most_jobs = 256;

enum class AnalyseFormat : std::uint8_t { text, json, csv, labels };

struct AnalyseSettings {
    InputOptions input;
    AnalyseFormat format = AnalyseFormat::text;
    bool check = false;
    std::string html;
    std::optional<int> jobs;
    analysis::Steering steering = analysis::Steering::unknown;
};

struct AnalysedRecording {
    FileRecord record;
    FileStamp last_file;
    std::optional<std::string> speed_note;
};

/// Analyses recordings on several threads, and hands them over in the order of the files.
class Batch {
public:
    explicit Batch(const AnalyseSettings& settings)
        : settings_{settings}, design_{read_equaliser_option(settings.input.equaliser)} {
        const InputOptions& input = settings.input;
        const std::size_t recordings = input.join ? 1 : input.files.size();
        if (settings.format == AnalyseFormat::csv || settings.format == AnalyseFormat::labels) {
            events_.emplace(settings.format == AnalyseFormat::csv ? EventFormat::csv : EventFormat::labels,
                            recordings > 1);
        }
        for (std::size_t index = 0; index < recordings; ++index) {
            const std::vector<std::string> paths = input.join ? input.files : std::vector{input.files[index]};
            results_.push_back(
                tasks_.emplace_back([this, paths, index] { return analyse_recording(paths, index); }).get_future());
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

    [[nodiscard]] std::size_t size() const { return tasks_.size(); }

    /// Waits for a recording, or throws what stopped it. A list of events is printed meanwhile.
    AnalysedRecording take(std::size_t index) {
        if (events_) {
            events_->start_turn(index);
        }
        Progress progress{
            tasks_.size() == 1 ? "analysing" : fmt::format("analysing file {} of {}", index + 1, tasks_.size()), {}};
        while (results_[index].wait_for(std::chrono::milliseconds{100}) != std::future_status::ready) {
            progress.update(1_us * static_cast<double>(microseconds_done_));
        }
        progress.clear();
        AnalysedRecording analysed = results_[index].get();
        if (events_) {
            events_->finish(analysed.record);
        }
        return analysed;
    }

private:
    void work() {
        for (std::size_t index = next_++; index < tasks_.size() && !stopping_; index = next_++) {
            tasks_[index]();
        }
    }

    AnalysedRecording analyse_recording(const std::vector<std::string>& paths, std::size_t turn) {
        Recording recording{paths, settings_.input};
        const FileSequence& files = recording.files();
        const std::size_t channels = recording.channels().size();
        const std::optional<std::size_t> page_sharers =
            settings_.html.empty() ? std::nullopt : std::optional{tasks_.size() * channels};
        FileRecord file{paths.front(), files.name(), files.format(), {}, {}, {}, recording.start_time()};
        file.file_changed = time_changed(paths.back());
        file.speed = recording.speed();
        std::vector<AlignedEqualiser> equalisers;
        std::vector<ChannelRecorder> recorders;
        recorders.reserve(channels);
        for (const int channel : recording.channels()) {
            equalisers.emplace_back(recording.true_rate(), design_);
            recorders.emplace_back(channel + 1, recording.rate(), recording.speed(), settings_.input.decoder,
                                   settings_.steering, page_sharers, files.duration());
            if (events_) {
                recorders.back().list_events_in(file.events);
            }
        }
        for (SampleCount gap = 1; gap > 0 && !stopping_;) {
            while (const auto count = static_cast<SampleCount>(stopping_ ? 0 : recording.read())) {
                for (std::size_t index = 0; index < channels; ++index) {
                    recorders[index].process(equalisers[index].process(recording.samples(index)));
                }
                if (events_) {
                    events_->relieve(turn, file);
                }
                microseconds_done_ += std::llround(to_seconds(count, recording.rate()) / 1_us);
            }
            gap = recording.skip_gap();
            for (std::size_t index = 0; index < channels; ++index) {
                recorders[index].process(equalisers[index].finish());
                recorders[index].skip(gap);
            }
        }
        std::vector<analysis::Mistuning> mistunings;
        mistunings.reserve(channels);
        for (ChannelRecorder& recorder : recorders) {
            mistunings.push_back(file.channels.emplace_back(recorder.finish()).mistuning);
        }
        file.duration = file.channels.front().duration;
        file.warnings = recording.warnings(mistunings);
        if (paths.size() > 1) {
            file.joined = paths;
        }
        return {std::move(file), files.stamp(), recording.speed_note()};
    }

    const AnalyseSettings& settings_;
    std::optional<EventPrinter> events_;
    std::optional<EqualiserDesign> design_;
    std::vector<std::packaged_task<AnalysedRecording()>> tasks_;
    std::vector<std::future<AnalysedRecording>> results_;
    std::atomic<std::size_t> next_ = 0;
    std::atomic<std::int64_t> microseconds_done_ = 0;
    std::atomic<bool> stopping_ = false;
    std::vector<std::future<void>> workers_; ///< last, so that they are waited for before the rest is destroyed
};

/// "--html *.wav" would put the page in place of the first recording.
void refuse_recording_as_page(const AnalyseSettings& settings) {
    const auto type_of = [](const std::string& path) { return to_path(path).extension(); };
    const std::filesystem::path type = type_of(settings.html);
    if (!type.empty() && std::any_of(settings.input.files.begin(), settings.input.files.end(),
                                     [&](const std::string& file) { return type_of(file) == type; })) {
        throw UsageError{
            fmt::format("--html takes the name of the page to write, and {} is named like a recording", settings.html)};
    }
}

void advise_joining(const std::vector<FileStamp>& files) {
    const auto first = std::adjacent_find(files.begin(), files.end(), evidently_follows);
    if (first != files.end()) {
        warn(fmt::format("{} seems to follow {}. If they are one recording, give --join: a fault that runs from one "
                         "file into the next is otherwise cut in two, or missed",
                         first[1].name, first->name));
    }
}

void analyse(const AnalyseSettings& settings) {
    settings.input.check();
    if (settings.format != AnalyseFormat::text && settings.html == "-") {
        throw UsageError{"--html - takes standard output, so it cannot go with --json or --format"};
    }
    refuse_recording_as_page(settings);
    const auto page = open_if_named(settings.html, settings.input.paths());

    Batch batch{settings};
    std::vector<FileRecord> for_page;
    std::vector<std::string> failures;
    std::string complaint;
    std::vector<FileStamp> stamps;
    for (std::size_t index = 0; index < batch.size(); ++index) {
        FileRecord file;
        try {
            AnalysedRecording analysed = batch.take(index);
            file = std::move(analysed.record);
            stamps.push_back(analysed.last_file);
            if (analysed.speed_note) {
                inform(*analysed.speed_note);
            }
        } catch (const std::exception& error) {
            if (batch.size() == 1) {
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
    advise_joining(stamps);
    if (!for_page.empty()) {
        page->commit(analysis_page(for_page, failures));
    }
    if (!failures.empty()) {
        throw Failure{fmt::format("{} of {} could not be analysed", failures.size(),
                                  counted(std::ssize(settings.input.files), "file"))};
    }
    if (settings.check && !complaint.empty()) {
        throw CheckFailure{complaint};
    }
}

} // namespace

void add_analyse_command(CommandLine& program) {
    CommandLine& command = program.subcommand("analyse", "Say what happened on a recorded control line");
    AnalyseSettings& settings = command.runs(analyse);
    command.list("FILE", settings.input.files, "The recordings (- for standard input)").required();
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
    command.choice("--mode", settings.steering, "Which end this line steers, where that is known",
                   {{"slavelock", analysis::Steering::slavelock}, {"genlock", analysis::Steering::genlock}});
    settings.input.decoder = analysis::default_decoder_settings;
    settings.input.add_to(command);
    settings.input.raw.add_to(command);
    command.notes = "For each channel it measures the tones, and finds dropouts, hits and\n"
                    "off-frequency tones. It then replays the commands through a source's drive unit,\n"
                    "to find how much timing was corrected, when the source locked, how it drifts and\n"
                    "whether the loop is hunting. A file that cannot be read is reported, the rest go\n"
                    "on, and the exit status is 1. --format csv and labels list every fault.\n\n"
                    "Examples:\n"
                    "  natlock analyse monday.wav --html monday.html\n"
                    "  natlock analyse monday.wav --format csv > faults.csv\n"
                    "  natlock analyse --join night/*.wav --start-time 2026-03-14T22:00\n"
                    "  natlock analyse week/*.flac --json --jobs 4\n";
}

} // namespace natlock::app
