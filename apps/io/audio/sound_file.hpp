#pragma once

#include "io/audio/audio_format.hpp"

#include <sndfile.h>

#include <exception>
#include <functional>
#include <span>
#include <string>

namespace natlock::app {

/// libsndfile's code for an encoding, and back.
int subtype_of(Encoding encoding);
Encoding encoding_of(int sndfile_format);

/// A libsndfile handle whose bytes come and go through a function of ours, so that errors keep their cause.
class SoundFile {
public:
    struct Bytes {
        std::function<std::size_t(std::int64_t offset, std::span<char>)> read;
        std::function<void(std::int64_t offset, std::span<const char>)> write; ///< empty for an input
        std::int64_t size = 0;
    };

    /// If it does not open, handle() is null and error() says why.
    SoundFile(Bytes bytes, const SF_INFO& info);
    SoundFile(const SoundFile&) = delete;
    SoundFile& operator=(const SoundFile&) = delete;
    ~SoundFile();

    [[nodiscard]] SNDFILE* handle() const { return handle_; }
    [[nodiscard]] const SF_INFO& info() const { return info_; }
    /// Empty if all is well.
    [[nodiscard]] std::string error() const;
    /// The offset of the next byte that libsndfile would take.
    [[nodiscard]] std::int64_t position() const { return position_; }

    /// Throws what our own read or write function threw, if it did.
    void rethrow() const;
    void close();

private:
    friend struct SoundFileCallbacks;

    Bytes bytes_;
    SF_INFO info_;
    std::int64_t position_ = 0;
    std::exception_ptr failure_;
    std::string open_error_;
    SNDFILE* handle_ = nullptr;
};

} // namespace natlock::app
