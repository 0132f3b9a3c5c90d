#pragma once

// Between the system's types and ours.

#include "io/system/descriptor.hpp"

#include <sys/stat.h>

namespace natlock::app {

inline Descriptor owning(int number) {
    return Descriptor{Descriptor::Native{number}};
}

inline int number_of(const Descriptor& descriptor) {
    return static_cast<int>(descriptor.native());
}

inline FileStatus file_status(const struct stat& status) {
    return {S_ISREG(status.st_mode)   ? FileKind::regular
            : S_ISDIR(status.st_mode) ? FileKind::folder
                                      : FileKind::pipe_or_device,
            status.st_size,
            {static_cast<std::uint64_t>(status.st_dev), status.st_ino},
            status.st_mode & 0777U};
}

} // namespace natlock::app
