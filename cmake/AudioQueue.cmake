# The queue that the program and the plugins use to reach an audio thread. Debian ships no CMake package for it.
include_guard(GLOBAL)
find_path(NATLOCK_READERWRITERQUEUE_DIR readerwriterqueue.h PATH_SUFFIXES readerwriterqueue REQUIRED)
add_library(natlock_audio_queue INTERFACE)
target_include_directories(natlock_audio_queue SYSTEM INTERFACE ${NATLOCK_READERWRITERQUEUE_DIR})
