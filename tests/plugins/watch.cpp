// Stands in front of glibc's allocator and mutex, for the test program and every plugin that it loads.
#include "tests/plugins/watch.hpp"

#include <dlfcn.h>
#include <pthread.h>

#include <cerrno>
#include <cstddef>

namespace {

thread_local bool watching = false;
thread_local natlock::test::Watched watched;

void count(int& calls) {
    calls += watching ? 1 : 0;
}

} // namespace

#pragma GCC visibility push(default)
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" {

void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t number, std::size_t size);
void* __libc_realloc(void* memory, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);
void __libc_free(void* memory);

void* malloc(std::size_t size) noexcept {
    count(watched.heap_calls);
    return __libc_malloc(size);
}

void* calloc(std::size_t number, std::size_t size) noexcept {
    count(watched.heap_calls);
    return __libc_calloc(number, size);
}

void* realloc(void* memory, std::size_t size) noexcept {
    count(watched.heap_calls);
    return __libc_realloc(memory, size);
}

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
    count(watched.heap_calls);
    return __libc_memalign(alignment, size);
}

int posix_memalign(void** memory, std::size_t alignment, std::size_t size) noexcept {
    *memory = aligned_alloc(alignment, size);
    return *memory == nullptr ? ENOMEM : 0;
}

void free(void* memory) noexcept {
    if (memory != nullptr) {
        count(watched.heap_calls);
    }
    __libc_free(memory);
}

int pthread_mutex_lock(pthread_mutex_t* mutex) noexcept {
    static const auto real = reinterpret_cast<int (*)(pthread_mutex_t*)>(dlsym(RTLD_NEXT, "pthread_mutex_lock"));
    count(watched.locks);
    return real(mutex);
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
#pragma GCC visibility pop

namespace natlock::test {

void watch_this_thread(bool on) {
    watching = on;
}

Watched take_watched() {
    const Watched counts = watched;
    watched = {};
    return counts;
}

} // namespace natlock::test
