#include "formats/lzw_decoder.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "core/error.h"

namespace pixmill {
namespace {

constexpr size_t kShortCopy = 16;

constexpr auto kRoots = [] {
  std::array<uint8_t, 256 + kShortCopy> roots{};
  for (size_t i = 0; i < 256; i++) roots[i] = static_cast<uint8_t>(i);
  return roots;
}();

template <LzwDecoder::Dialect kDialect>
uint32_t codeAt(const uint8_t* stream, uint64_t position, int width) {
  const uint8_t* at = stream + position / 8;
  if constexpr (kDialect == LzwDecoder::Dialect::Tiff) {
    const uint32_t word = uint32_t{at[0]} << 24 | at[1] << 16 | at[2] << 8 | at[3];
    return word << position % 8 >> (32 - width);
  }
  const uint32_t word = at[0] | at[1] << 8 | at[2] << 16 | uint32_t{at[3]} << 24;
  return word >> position % 8 & ((1U << width) - 1);
}

}  // namespace

void LzwDecoder::start(Dialect dialect, int rootBits, MutableByteSpan output) {
  const uint32_t clear = 1U << rootBits;
  for (uint32_t code = 0; code < clear; code++) {
    starts_[code] = &kRoots[code % 256];
    lengths_[code] = 1;
  }
  // Their length sends the clear and end codes down the slow way.
  lengths_[clear] = lengths_[clear + 1] = UINT16_MAX;
  dialect_ = dialect;
  rootBits_ = rootBits;
  output_ = output;
  next_ = output.data();
  position_ = 0;
  newest_ = clear + 1;
  hasEnded_ = false;
}

void LzwDecoder::decode(ByteSpan stream) {
  dialect_ == Dialect::Tiff ? decodeAs<Dialect::Tiff>(stream) : decodeAs<Dialect::Gif>(stream);
}

template <LzwDecoder::Dialect kDialect>
void LzwDecoder::decodeAs(ByteSpan stream) {
  constexpr uint32_t kEarly = kDialect == Dialect::Tiff ? 1 : 0;
  const uint32_t clear = 1U << rootBits_;
  uint8_t* const end = output_.data() + output_.size();
  uint8_t* out = next_;
  uint64_t position = position_;
  uint32_t newest = newest_;
  while (!hasEnded_ && out < end) {
    // Codes of one width lie at known places, so reading one does not wait for the one before.
    const int width = std::min(kMostBits, static_cast<int>(std::bit_width(newest + kEarly)));
    const uint32_t growth = newest < kTableSize ? 1 : 0;
    const uint32_t atThisWidth = growth == 0 ? UINT32_MAX : (1U << width) - newest - (width < kMostBits ? kEarly : 0);
    const uint64_t count = std::min<uint64_t>(atThisWidth, (stream.size() * 8 - position) / width);
    if (count == 0) break;
    for (const uint64_t stop = position + count * width; position < stop && out < end;) {
      const uint32_t code = codeAt<kDialect>(stream.data(), position, width);
      position += width;
      size_t length = code < newest ? lengths_[code] : 0;
      if (code < newest && length <= kShortCopy) [[likely]] {
        std::array<uint8_t, kShortCopy> bytes;
        std::memcpy(bytes.data(), starts_[code], kShortCopy);
        std::memcpy(out, bytes.data(), kShortCopy);
      } else if (code == clear || code == clear + 1) {
        hasEnded_ = code != clear;
        newest = clear + 1;
        break;
      } else if (code <= newest) {
        // The newest string ends with the first byte that it writes.
        length = std::min<size_t>(lengths_[code], end - out);
        std::memcpy(out, starts_[code], length - 1);
        out[length - 1] = starts_[code][length - 1];
      } else {
        throw corruptError("its compressed pixels hold a code that is not defined");
      }
      newest += growth;
      starts_[newest] = out;
      lengths_[newest] = static_cast<uint16_t>(length + 1);
      out += length;
    }
  }
  next_ = std::min(out, end);
  position_ = position;
  newest_ = newest;
}

}  // namespace pixmill
