// Stands in for ffmpeg, of which Debian has no build for Windows. Its standard input must be a file that ends in a WAV
// file and then that file's length, which is all that it can "decode".

#include <cstdint>
#include <cstdio>
#include <fcntl.h>
#include <io.h>
#include <string>

int main(int count, char** words) {
    std::string line;
    for (int word = 1; word < count; ++word) {
        line += std::string{words[word]} + '|';
    }
    _setmode(_fileno(stdin), _O_BINARY);
    _setmode(_fileno(stdout), _O_BINARY);
    std::int32_t length = 0;
    constexpr long width = sizeof length;
    if (line.find("|-i|fd:|") == std::string::npos || std::fseek(stdin, -width, SEEK_END) != 0 ||
        std::fread(&length, sizeof length, 1, stdin) != 1 || length <= 0 ||
        std::fseek(stdin, -width - length, SEEK_END) != 0) {
        std::fputs("[error] the stand-in found no audio\n", stderr);
        return 1;
    }
    while (length-- > 0) {
        std::putchar(std::getchar());
    }
    return 0;
}
