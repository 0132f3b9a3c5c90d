#include "io/audio/sound_file.hpp"

#include <algorithm>
#include <mutex>
#include <utility>

namespace natlock::app {
namespace {

constexpr std::array<int, 8> subtypes{SF_FORMAT_PCM_U8, SF_FORMAT_PCM_16, SF_FORMAT_PCM_24, SF_FORMAT_PCM_32,
                                      SF_FORMAT_FLOAT,  SF_FORMAT_DOUBLE, SF_FORMAT_ALAW,   SF_FORMAT_ULAW};

} // namespace

int subtype_of(Encoding encoding) {
    return subtypes.at(static_cast<std::size_t>(encoding));
}

Encoding encoding_of(int sndfile_format) {
    const int subtype = sndfile_format & SF_FORMAT_SUBMASK;
    return subtype == SF_FORMAT_PCM_S8
               ? Encoding::u8
               : static_cast<Encoding>(std::find(subtypes.begin(), subtypes.end(), subtype) - subtypes.begin());
}

/// The signatures are libsndfile's. No exception may pass through it.
struct SoundFileCallbacks {
    template <class Transfer>
    static sf_count_t guarded(SoundFile& file, Transfer transfer) {
        try {
            const auto count = static_cast<sf_count_t>(transfer());
            file.position_ += count;
            file.bytes_.size = std::max(file.bytes_.size, file.bytes_.write ? file.position_ : 0);
            return count;
        } catch (...) {
            file.failure_ = std::current_exception();
            return 0;
        }
    }

    static constexpr SF_VIRTUAL_IO table{
        [](auto* self) -> sf_count_t { return static_cast<SoundFile*>(self)->bytes_.size; },
        [](sf_count_t offset, int whence, auto* self) -> sf_count_t {
            SoundFile& file = *static_cast<SoundFile*>(self);
            const std::int64_t origin = whence == SEEK_CUR ? file.position_ : whence == SEEK_END ? file.bytes_.size : 0;
            if (offset < -origin || offset > SF_COUNT_MAX / 2 - origin) {
                return -1;
            }
            return file.position_ = origin + offset;
        },
        [](auto* data, sf_count_t count, auto* self) -> sf_count_t {
            SoundFile& file = *static_cast<SoundFile*>(self);
            const std::int64_t wanted = std::min(count, file.bytes_.size - file.position_);
            if (wanted <= 0 || !file.bytes_.read) {
                return 0;
            }
            return guarded(file, [&] {
                return file.bytes_.read(file.position_, {static_cast<char*>(data), static_cast<std::size_t>(wanted)});
            });
        },
        [](const auto* data, sf_count_t count, auto* self) -> sf_count_t {
            SoundFile& file = *static_cast<SoundFile*>(self);
            return guarded(file, [&] {
                file.bytes_.write(file.position_, {static_cast<const char*>(data), static_cast<std::size_t>(count)});
                return count;
            });
        },
        [](auto* self) -> sf_count_t { return static_cast<SoundFile*>(self)->position_; }};
};

SoundFile::SoundFile(Bytes bytes, const SF_INFO& info) : bytes_{std::move(bytes)}, info_{info} {
    // libsndfile keeps the reason for a failed open in a global.
    static std::mutex opening;
    const std::scoped_lock lock{opening};
    SF_VIRTUAL_IO table = SoundFileCallbacks::table;
    handle_ = sf_open_virtual(&table, bytes_.write ? SFM_WRITE : SFM_READ, &info_, this);
    if (handle_ == nullptr) {
        open_error_ = sf_strerror(nullptr);
        rethrow();
    }
}

SoundFile::~SoundFile() {
    if (handle_ != nullptr) {
        sf_close(handle_);
    }
}

std::string SoundFile::error() const {
    std::string text = handle_ == nullptr ? open_error_ : sf_error(handle_) == 0 ? "" : sf_strerror(handle_);
    if (text.ends_with('.')) {
        text.pop_back();
    }
    constexpr std::string_view needless = "Error : ";
    return text.substr(text.starts_with(needless) ? needless.size() : 0);
}

void SoundFile::rethrow() const {
    if (failure_) {
        std::rethrow_exception(failure_);
    }
}

void SoundFile::close() {
    sf_close(std::exchange(handle_, nullptr));
    rethrow();
}

} // namespace natlock::app
