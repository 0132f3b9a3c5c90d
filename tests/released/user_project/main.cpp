#include <cstdio>

/// Each file that is linked in adds its checks to this list.
void (*checks[8])() = {};
int check_count = 0;

namespace {
int failures = 0;
}

void expect(bool holds, const char* what, const char* file, int line) {
    if (!holds) {
        std::fprintf(stderr, "%s:%d: not so: %s\n", file, line, what);
        ++failures;
    }
}

int main() {
    for (int index = 0; index < check_count; ++index) {
        checks[index]();
    }
    return check_count > 0 && failures == 0 ? 0 : 1;
}
