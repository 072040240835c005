#include "formats/xcf/tile_codec.h"

#include <zlib.h>

#include <cstring>

namespace pixmill::xcf {
namespace {

constexpr uint8_t kLongRun = 127;
constexpr uint8_t kLongLiteral = 128;

/// Always a whole tile: with the count known, compilers turn this into vector shuffles.
template <size_t Planes>
void interleave(const uint8_t* __restrict planes, uint8_t* __restrict samples) {
  for (size_t i = 0; i < kTilePixels; i++) {
    samples[i * Planes] = planes[i];
    samples[i * Planes + 1] = planes[kTilePixels + i];
    if constexpr (Planes > 2) samples[i * Planes + 2] = planes[2 * kTilePixels + i];
    if constexpr (Planes > 3) samples[i * Planes + 3] = planes[3 * kTilePixels + i];
  }
}

/// Writes up to 15 bytes past the plane, and reads as many past `stored`: most runs are short, and one fixed-size
/// copy is far quicker than a call.
void expandPlane(ByteReader& stored, uint8_t* plane, size_t pixels) {
  constexpr size_t kShort = 16;
  for (const uint8_t* end = plane + pixels; plane < end;) {
    const uint8_t code = stored.u8();
    const size_t count = code == kLongRun || code == kLongLiteral ? stored.u16()
                         : code < kLongRun                        ? code + 1
                                                                  : 256 - code;
    if (count > static_cast<size_t>(end - plane)) throw corruptError("a run of pixels is longer than its tile");
    if (code <= kLongRun) {
      const uint8_t value = stored.u8();
      count <= kShort ? std::memset(plane, value, kShort) : std::memset(plane, value, count);
    } else {
      const uint8_t* values = stored.bytes(count).data();
      count <= kShort ? std::memcpy(plane, values, kShort) : std::memcpy(plane, values, count);
    }
    plane += count;
  }
}

uint8_t* putCount(uint8_t* out, size_t count, bool isRun) {
  if (count < kLongLiteral) {
    *out++ = static_cast<uint8_t>(isRun ? count - 1 : 256 - count);
    return out;
  }
  *out++ = isRun ? kLongRun : kLongLiteral;
  *out++ = static_cast<uint8_t>(count >> 8);
  *out++ = static_cast<uint8_t>(count);
  return out;
}

uint8_t* packPlane(const uint8_t* plane, size_t pixels, uint8_t* out) {
  const auto startsRun = [&](size_t i) {
    return i + 2 < pixels && plane[i] == plane[i + 1] && plane[i] == plane[i + 2];
  };
  for (size_t start = 0, end = 0; start < pixels; start = end) {
    const bool isRun = startsRun(start);
    while (end < pixels && (isRun ? plane[end] == plane[start] : !startsRun(end))) end++;
    out = std::copy_n(plane + start, isRun ? 1 : end - start, putCount(out, end - start, isRun));
  }
  return out;
}

}  // namespace

TileCodec::TileCodec(Compression compression, int pixelBytes)
    : compression_(compression),
      pixelBytes_(pixelBytes),
      samples_(kTilePixels * pixelBytes),
      planes_(Buffer::zeroed(kTilePixels * pixelBytes)) {}

size_t TileCodec::decode(ByteSpan stored, size_t pixels) {
  const size_t length = pixels * pixelBytes_;
  if (compression_ == Compression::Rle) return decodeRuns(stored, pixels);
  if (compression_ == Compression::None) {
    std::memcpy(samples(), ByteReader(stored).bytes(length).data(), length);
    return length;
  }
  auto made = static_cast<uLongf>(length);
  auto used = static_cast<uLong>(stored.size());
  if (uncompress2(samples(), &made, stored.data(), &used) == Z_OK && made == length) return used;
  throw used == stored.size() ? truncatedError() : corruptError("a tile does not decompress");
}

size_t TileCodec::decodeRuns(ByteSpan stored, size_t pixels) {
  ByteReader reader(stored);
  uint8_t* planes = pixelBytes_ == 1 ? samples() : planes_.data();
  for (size_t plane = 0; plane < pixelBytes_; plane++) expandPlane(reader, planes + plane * kTilePixels, pixels);
  switch (pixelBytes_) {
    case 1: break;
    case 2: interleave<2>(planes, samples()); break;
    case 3: interleave<3>(planes, samples()); break;
    case 4: interleave<4>(planes, samples()); break;
    default:
      for (size_t plane = 0, step = pixelBytes_; plane < step; plane++) {
        uint8_t* out = samples() + plane;
        for (size_t i = 0; i < pixels; i++) out[i * step] = planes[plane * kTilePixels + i];
      }
  }
  return reader.position();
}

void TileCodec::encode(size_t pixels, Buffer& stored) {
  const size_t length = pixels * pixelBytes_;
  if (compression_ == Compression::None) return stored.append({samples(), length});
  if (compression_ == Compression::Rle) return encodeRuns(pixels, stored);
  const size_t start = stored.size();
  auto made = static_cast<uLongf>(mostStoredBytes());
  stored.resize(start + made);
  if (compress(stored.data() + start, &made, samples(), static_cast<uLong>(length)) != Z_OK) throw std::bad_alloc();
  stored.resize(start + made);
}

void TileCodec::encodeRuns(size_t pixels, Buffer& stored) {
  const size_t start = stored.size();
  stored.resize(start + mostStoredBytes());
  uint8_t* out = stored.data() + start;
  uint8_t* plane = planes_.data();
  for (size_t index = 0, step = pixelBytes_; index < step; index++) {
    const uint8_t* in = samples() + index;
    for (size_t i = 0; i < pixels; i++) plane[i] = in[i * step];
    out = packPlane(plane, pixels, out);
  }
  stored.resize(out - stored.data());
}

}  // namespace pixmill::xcf
