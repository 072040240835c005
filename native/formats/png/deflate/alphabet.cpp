#include "formats/png/deflate/alphabet.h"

namespace pixmill::png {
namespace {

constexpr std::array<uint8_t, 256> kMirrored = [] {
  std::array<uint8_t, 256> mirrored{};
  for (size_t byte = 1; byte < 256; byte++) mirrored[byte] = static_cast<uint8_t>(mirrored[byte / 2] / 2 | byte << 7);
  return mirrored;
}();

}  // namespace

bool assignCodes(std::span<const uint8_t> lengths, uint16_t* codes) {
  // Codes are counted in a 16-bit fraction, whose top bits they are.
  std::array<uint32_t, kLongestCode + 2> next{};
  for (const uint8_t length : lengths) {
    if (length > 0) next[length + 1] += 0x10000 >> length;
  }
  for (size_t length = 2; length < next.size(); length++) next[length] += next[length - 1];
  if (next.back() > 0x10000) return false;
  for (const uint8_t length : lengths) {
    uint32_t code = 0;
    if (length > 0) {
      code = next[length];
      next[length] += 0x10000 >> length;
    }
    *codes++ = static_cast<uint16_t>(kMirrored[code >> 8] | kMirrored[code & 255] << 8);
  }
  return true;
}

}  // namespace pixmill::png
