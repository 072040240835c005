#include "formats/layered/names.h"

#include <glib.h>

#include <array>

namespace pixmill::layered {
namespace {

constexpr char32_t kFirstHigh = 0xD800;
constexpr char32_t kFirstLow = 0xDC00;
constexpr char32_t kFirstPaired = 0x10000;

}  // namespace

void appendUtf8(char32_t letter, std::string& text) {
  std::array<char, 6> bytes{};
  text.append(bytes.data(), g_unichar_to_utf8(letter, bytes.data()));
}

std::string utf8Of(std::string_view bytes) {
  bytes = bytes.substr(0, bytes.find('\0'));
  if (bytes.empty() || g_utf8_validate_len(bytes.data(), bytes.size(), nullptr) != 0) return std::string(bytes);
  std::string text;
  for (const char byte : bytes) appendUtf8(static_cast<uint8_t>(byte), text);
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

}  // namespace pixmill::layered
