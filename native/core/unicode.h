#pragma once

#include <bit>
#include <string>
#include <string_view>

#include "core/bytes.h"

namespace pixmill {

void appendUtf8(char32_t letter, std::string& text);
/// Text of unknown encoding as UTF-8, up to the first NUL: unchanged if it is valid, and otherwise taken for
/// Windows-1252.
std::string utf8Of(std::string_view bytes);
/// Ends at the first NUL. Half of a surrogate pair becomes U+FFFD.
std::string utf8Of(std::u16string_view units);
/// A byte order mark overrules `order`.
std::string utf8OfUtf16(ByteSpan bytes, std::endian order);
std::u16string utf16Of(std::string_view utf8);
std::string trimmed(std::string_view text);

}  // namespace pixmill
