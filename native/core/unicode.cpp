#include "core/unicode.h"

#include <glib.h>

#include <array>

#include "core/byte_reader.h"

namespace pixmill {
namespace {

constexpr char32_t kFirstHigh = 0xD800;
constexpr char32_t kFirstLow = 0xDC00;
constexpr char32_t kFirstPaired = 0x10000;
/// Where Windows-1252 differs from Latin-1, from 0x80 on.
constexpr std::u16string_view kWindowsLetters =
    u"\u20ac\ufffd\u201a\u0192\u201e\u2026\u2020\u2021\u02c6\u2030\u0160\u2039\u0152\ufffd\u017d\ufffd"
    u"\ufffd\u2018\u2019\u201c\u201d\u2022\u2013\u2014\u02dc\u2122\u0161\u203a\u0153\ufffd\u017e\u0178";

}  // namespace

void appendUtf8(char32_t letter, std::string& text) {
  std::array<char, 6> bytes{};
  text.append(bytes.data(), g_unichar_to_utf8(letter, bytes.data()));
}

std::string utf8Of(std::string_view bytes) {
  bytes = bytes.substr(0, bytes.find('\0'));
  if (bytes.empty() || g_utf8_validate_len(bytes.data(), bytes.size(), nullptr) != 0) return std::string(bytes);
  std::string text;
  for (const uint8_t byte : bytesOf(bytes)) appendUtf8(byte >> 5 == 4 ? kWindowsLetters[byte - 0x80] : byte, text);
  return text;
}

std::string utf8Of(std::u16string_view units) {
  std::string text;
  for (size_t i = 0; i < units.size() && units[i] != 0; i++) {
    char32_t letter = units[i];
    if ((letter & ~0x3FFU) == kFirstHigh && i + 1 < units.size() && (units[i + 1] & ~0x3FFU) == kFirstLow) {
      letter = kFirstPaired + ((letter - kFirstHigh) << 10) + (units[++i] & 0x3FFU);
    }
    appendUtf8((letter & ~0x7FFU) == kFirstHigh ? 0xFFFD : letter, text);
  }
  return text;
}

std::string utf8OfUtf16(ByteSpan bytes, std::endian order) {
  if (const std::string_view mark = textOf(bytes).substr(0, 2); mark == "\xff\xfe" || mark == "\xfe\xff") {
    order = mark[0] == '\xff' ? std::endian::little : std::endian::big;
    bytes = bytes.subspan(2);
  }
  std::u16string units;
  for (ByteReader reader(bytes, order); reader.remaining() >= 2;) units += static_cast<char16_t>(reader.u16());
  return utf8Of(units);
}

std::string trimmed(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kSpace), text.size()));
  return std::string(text.substr(0, text.find_last_not_of(kSpace) + 1));
}

std::u16string utf16Of(std::string_view utf8) {
  const std::string valid = utf8Of(utf8);
  std::u16string units;
  for (const char* next = valid.c_str(); *next != 0; next = g_utf8_next_char(next)) {
    const char32_t letter = g_utf8_get_char(next);
    if (letter >= kFirstPaired) units += static_cast<char16_t>(kFirstHigh + ((letter - kFirstPaired) >> 10));
    units += static_cast<char16_t>(letter >= kFirstPaired ? kFirstLow + (letter & 0x3FF) : letter);
  }
  return units;
}

}  // namespace pixmill
