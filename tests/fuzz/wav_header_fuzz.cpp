// Finding audio: whatever the headers say, what is found lies inside the file, read whole or as a stream.

#include "io/audio/mpeg_frames.hpp"
#include "io/audio/part_extent.hpp"
#include "io/audio/wav_audio.hpp"

#include <cstdlib>
#include <sys/mman.h>
#include <unistd.h>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace natlock::app;
    const std::string_view bytes{reinterpret_cast<const char*>(data), size};
    static const int memory = memfd_create("wav", 0);
    if (ftruncate(memory, 0) != 0 || pwrite(memory, data, size, 0) != static_cast<ssize_t>(size)) {
        std::abort();
    }
    InputFile input{"/proc/self/fd/" + std::to_string(memory)};
    FileWindow file{input};
    if (const FileType* type = file_type(bytes)) {
        if (declared_end(file, 0, type->container).value_or(0) < 0 || measure_mpeg_run(file, 0).end > file.size() ||
            measure_ogg_link(file, 0).end > file.size()) {
            std::abort();
        }
    }

    const std::optional<WavHeader> header = read_wav_header(input, 0);
    if (!header || bytes_per_frame(header->format) == 0) { // AudioReader refuses these, or leaves them to libsndfile
        return 0;
    }
    const std::int64_t found =
        measure_wav_audio(input, static_cast<std::int64_t>(header->data_offset), header->data_bytes);
    if (header->data_offset > size || found < 0 || static_cast<std::size_t>(found) > size - header->data_offset) {
        std::abort();
    }

    std::string head(header->data_offset, '\0');
    input.read(head);
    PipedWavAudio stream{input, *header};
    std::string block(4096, '\0');
    for (std::size_t at = head.size(), count = 0; (count = stream.read(block)) > 0; at += count) {
        if (bytes.substr(at, count) != block.substr(0, count)) {
            std::abort();
        }
    }
    return 0;
}
