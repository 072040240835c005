#include "formats/tiff/segments.h"

#include <webp/decode.h>

#include <algorithm>
#include <cstring>

#include "formats/tiff/byte_codecs.h"
#include "kernels/running_sum.h"

namespace pixmill::tiff {
namespace {

/// Rows of this many bytes stay in the cache.
constexpr size_t kPieceBytes = size_t{128} << 10;

uint8_t reversedBits(uint8_t byte) { return static_cast<uint8_t>((byte * 0x0202020202ULL & 0x010884422010ULL) % 1023); }

void swapBytes(const uint8_t* in, size_t count, size_t sampleBytes, uint8_t* out) {
  for (size_t i = 0; sampleBytes == 2 && i < count * 2; i += 2) {
    uint16_t sample = 0;
    std::memcpy(&sample, in + i, 2);
    sample = static_cast<uint16_t>(sample << 8 | sample >> 8);
    std::memcpy(out + i, &sample, 2);
  }
  for (size_t i = 0; sampleBytes > 2 && i < count * sampleBytes; i += sampleBytes) {
    std::reverse_copy(in + i, in + i + sampleBytes, out + i);
  }
}

}  // namespace

int pieceHeightOf(const Page& page) {
  if (page.compression != Compression::None || page.chromaStep != kFullChroma) return page.segmentSize.height;
  return static_cast<int>(std::min<size_t>(kPieceBytes / page.storedRowBytes() + 1, page.segmentSize.height));
}

Segments::Segments(Page page, const Structure& file, const Directory& fields, Source source, Context& context)
    : page_(std::move(page)),
      source_(std::move(source)),
      offsets_(file.numbers(fields, fields.contains(kTileOffsets) ? kTileOffsets : kStripOffsets)),
      lengths_(file.numbers(fields, fields.contains(kTileSizes) ? kTileSizes : kStripSizes)),
      hasChromaBlocks_(page_.chromaStep != kFullChroma && page_.compression != Compression::OldJpeg),
      pieceHeight_(pieceHeightOf(page_)) {
  // Twice what 16-bit RGBA takes.
  const double mostBytes = std::max(16.0 * static_cast<double>(context.pixelLimit()), 0x1p26);
  if (static_cast<double>(page_.storedRowBytes()) * (pieceHeight_ + 3.0) > mostBytes) {
    throw Error(ErrorCode::LimitExceeded, "one of its strips or tiles is too large; raise `maxPixels`");
  }
  const bool isOldJpeg = page_.compression == Compression::OldJpeg;
  if (isOldJpeg && offsets_.empty()) offsets_ = file.numbers(fields, kOldJpegStream);
  const uint64_t count = page_.segmentCount().area() * (page_.hasSeparatePlanes ? page_.samples : 1);
  if (offsets_.size() < count) throw corruptError("it lists too few strips or tiles");
  lengths_.resize(count);
  for (size_t i = 0; i < count; i++) {
    if (offsets_[i] > source_.size()) throw truncatedError();
    const uint64_t rest = source_.size() - offsets_[i];
    // Lengths are often wrong or missing where their writers had no need of them.
    if (page_.compression == Compression::None || (count == 1 && (lengths_[i] == 0 || isOldJpeg))) lengths_[i] = rest;
    if (lengths_[i] > rest) throw truncatedError();
  }
  if (isOldJpeg || page_.compression == Compression::Jpeg) jpeg_.emplace(page_, file, fields, source_);
}

Rect Segments::pieceAt(int x, int y) const {
  const int rows = std::min(pieceHeight_, page_.segmentSize.height - y % page_.segmentSize.height);
  return {x, y, std::min(page_.segmentSize.width, page_.size.width - x), std::min(rows, page_.size.height - y)};
}

SharedBytes Segments::read(const Rect& piece, int plane, Context& context) const {
  const auto [across, down] = page_.segmentCount();
  const size_t index =
      (size_t{1} * plane * down + piece.y / page_.segmentSize.height) * across + piece.x / page_.segmentSize.width;
  const uint64_t offset = offsets_[index];
  // GIS programs leave out the tiles that hold nothing.
  if (offset == 0) return SharedBytes(Buffer::zeroed(page_.storedRowBytes() * piece.height));
  if (jpeg_) return SharedBytes(jpeg_->decode(source_.slice(offset, lengths_[index]).span(), piece.size(), context));
  if (page_.compression == Compression::Webp)
    return decodeWebp(source_.slice(offset, lengths_[index]).span(), piece.height);

  SharedBytes bytes;
  if (page_.compression == Compression::None) {
    bytes = storedBytes(offset + bytesOf(piece.y % page_.segmentSize.height), bytesOf(piece.height));
  } else {
    // A tile is whole even where it reaches past the page, and unpacks fastest so.
    const size_t size = bytesOf(page_.isTiled ? page_.segmentSize.height : piece.height);
    bytes = SharedBytes(decompressed(page_.compression, storedBytes(offset, lengths_[index]).span(), size));
  }
  return hasChromaBlocks_ ? withFullChroma(bytes.span(), piece.height) : bytes;
}

SharedBytes Segments::storedBytes(uint64_t offset, uint64_t length) const {
  SharedBytes stored = source_.slice(offset, length);
  if (!page_.isLowBitFirst) return stored;
  Buffer reversed(stored.size());
  std::ranges::transform(stored.span(), reversed.data(), reversedBits);
  return SharedBytes(std::move(reversed));
}

size_t Segments::bytesOf(int rows) const {
  if (!hasChromaBlocks_) return page_.storedRowBytes() * rows;
  const auto blocks = [](int64_t pixels, int step) { return (pixels + step - 1) / step; };
  return blocks(page_.segmentSize.width, page_.chromaStep.width) * blocks(rows, page_.chromaStep.height) *
         (page_.chromaStep.area() + 2);
}

/// A block is the luma of its pixels, then one Cb and one Cr.
SharedBytes Segments::withFullChroma(ByteSpan blocks, int rows) const {
  const auto [across, down] = page_.chromaStep;
  const size_t lumas = page_.chromaStep.area();
  Buffer pixels(page_.storedRowBytes() * rows);
  uint8_t* to = pixels.data();
  for (int y = 0; y < rows; y++) {
    const uint8_t* const row = blocks.data() + bytesOf(y / down * down);
    for (int x = 0; x < page_.segmentSize.width; x++) {
      const uint8_t* const block = row + (lumas + 2) * (x / across);
      *to++ = block[y % down * across + x % across];
      *to++ = block[lumas];
      *to++ = block[lumas + 1];
    }
  }
  return SharedBytes(std::move(pixels));
}

SharedBytes Segments::decodeWebp(ByteSpan stored, int rows) const {
  Size size;
  const int channels = page_.samplesInSegment();
  const bool fits = (channels == 3 || channels == 4) &&
                    WebPGetInfo(stored.data(), stored.size(), &size.width, &size.height) != 0 &&
                    size.width == page_.segmentSize.width && size.height >= rows && size.height <= pieceHeight_;
  Buffer pixels(fits ? page_.storedRowBytes() * size.height : 0);
  const auto decode = channels == 4 ? WebPDecodeRGBAInto : WebPDecodeRGBInto;
  if (!fits || decode(stored.data(), stored.size(), pixels.data(), pixels.size(), size.width * channels) == nullptr) {
    throw corruptError("its WebP data cannot be decoded");
  }
  return SharedBytes(std::move(pixels));
}

void Segments::restoreRow(const uint8_t* row, int width, Buffer& scratch, uint8_t* out) const {
  const auto accumulate = kernels<RunningSumKernels>().accumulate;
  const int step = page_.samplesInSegment();
  const int sampleBytes = page_.bits % 8 == 0 ? page_.bits / 8 : 0;
  const size_t count = static_cast<size_t>(width) * step;
  const bool isSwapped = sampleBytes > 1 && page_.order != std::endian::native;
  scratch.resize(page_.storedRowBytes());
  if (page_.predictor == Predictor::Float) {
    // The highest bytes of all samples come first, then the next highest (TIFF Technical Note 3).
    accumulate(row, scratch.size(), 1, step, scratch.data());
    for (int byte = 0; byte < sampleBytes; byte++) {
      const uint8_t* const plane = scratch.data() + scratch.size() / sampleBytes * (sampleBytes - 1 - byte);
      for (size_t i = 0; i < count; i++) out[i * sampleBytes + byte] = plane[i];
    }
  } else if (page_.predictor == Predictor::Horizontal) {
    if (isSwapped) swapBytes(row, count, sampleBytes, scratch.data());
    accumulate(isSwapped ? scratch.data() : row, count, sampleBytes, step, out);
  } else if (isSwapped) {
    swapBytes(row, count, sampleBytes, out);
  } else {
    std::memcpy(out, row, (count * page_.bits + 7) / 8);
  }
}

}  // namespace pixmill::tiff
