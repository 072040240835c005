#pragma once

#include <string>
#include <string_view>

namespace pixmill::layered {

void appendUtf8(char32_t letter, std::string& text);
/// Text of unknown encoding as UTF-8: unchanged if it is valid, and otherwise taken for Latin-1.
std::string utf8Of(std::string_view bytes);
/// Ends at the first NUL. Half of a surrogate pair becomes U+FFFD.
std::string utf8Of(std::u16string_view units);
std::u16string utf16Of(std::string_view utf8);

}  // namespace pixmill::layered
