#pragma once

#include <string>
#include <string_view>

namespace natlock::app {

/// The bytes in the UTF-8 character that starts the text, or 0 if it is not a valid one.
std::size_t utf8_length(std::string_view text);

/// Text as an editor or spreadsheet saved it (UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, or else
/// Windows-1252), as UTF-8 with \n line ends and plain spaces. Throws Failure if the bytes are not text.
std::string to_plain_utf8(std::string_view bytes);

/// A whole text file as plain UTF-8, however it was saved. One above `limit_bytes` is refused.
std::string read_text_file(const std::string& path, std::size_t limit_bytes);

} // namespace natlock::app
