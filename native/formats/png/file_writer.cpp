#include "formats/png/file_writer.h"

#include <algorithm>
#include <cstring>
#include <vector>

#include "core/byte_writer.h"
#include "core/thread_pool.h"
#include "formats/png/adam7.h"
#include "formats/png/chunks.h"
#include "formats/png/deflate/blocks.h"
#include "formats/png/deflate/checksums.h"
#include "formats/png/metadata_chunks.h"
#include "formats/png/strategy.h"

namespace pixmill::png {
namespace {

/// Large enough that starting afresh costs little, and small enough to share a picture among threads.
constexpr uint64_t kBandBytes = uint64_t{1} << 20;
constexpr std::array<uint8_t, 2> kStreamHeader{0x78, 0x9c};

}  // namespace

void FileWriter::begin(Size size, const Metadata& metadata, bool isInterlaced) {
  const PixelFormat& format = packer_.format();
  const std::array<uint8_t, 5> kind{static_cast<uint8_t>(format.depth), static_cast<uint8_t>(format.type), 0, 0,
                                    static_cast<uint8_t>(isInterlaced)};
  target_.write(bytesOf(kSignature));
  writeChunk(target_, kImageHeader, {bigEndian(size.width), bigEndian(size.height), kind});
  writeMetadataChunks(metadata, target_);
  if (format.type == ColourType::Indexed) writePalette();
  beginPixels(size);
}

void FileWriter::writePalette() {
  Buffer colours;
  Buffer alphas;
  for (const Rgba& entry : packer_.format().palette) {
    colours.append(ByteSpan(entry).first(3));
    alphas.append(ByteSpan(entry).last(1));
  }
  while (alphas.size() > 1 && alphas.span().back() == 255) alphas.resize(alphas.size() - 1);
  writeChunk(target_, kPalette, {colours.span()});
  if (packer_.format().paletteHasAlpha) writeChunk(target_, kTransparency, {alphas.span()});
}

void FileWriter::beginAnimation(int frames, int loop) {
  writeChunk(target_, kAnimationControl, {bigEndian(frames), bigEndian(loop)});
}

void FileWriter::beginFrame(const Rect& area, int delay) {
  constexpr int kMost = 0xffff;
  int perSecond = 1000;
  for (; delay > kMost && perSecond > 1; perSecond /= 10) delay = delay / 10 + (delay % 10 >= 5 ? 1 : 0);
  ByteWriter control;
  control.u32(sequence_++);
  for (const int number : {area.width, area.height, area.x, area.y}) control.u32(number);
  control.u16(std::clamp(delay, 0, kMost));
  control.u16(perSecond);
  // It neither blends nor is disposed of.
  control.zeros(2);
  writeChunk(target_, kFrameControl, {control.span()});
  beginPixels(area.size());
}

void FileWriter::beginPixels(Size size) {
  const uint64_t bands = uint64_t{packer_.format().storedRowBytes(size.width)} * size.height / kBandBytes + 1;
  bandRows_ = static_cast<int>((size.height + bands - 1) / bands);
  height_ = size.height;
  writtenRows_ = 0;
  adler_ = 1;
  lastRow_.resize(0);
}

void FileWriter::write(const Pixels& rows) {
  const int bandsAtOnce = 4 * availableThreads();
  for (int top = 0; top < rows.size.height;) {
    const int left = rows.size.height - top;
    const auto rowsIn = [&](int band) { return std::min(bandRows_, left - band * bandRows_); };
    std::vector<Compressed> bands(std::min(bandsAtOnce, (left - 1) / bandRows_ + 1));
    parallelFor(static_cast<int>(bands.size()), [&](int band) {
      context_.checkCancelled();
      const int y = top + band * bandRows_;
      const uint8_t* const above = y > 0 ? rows.row(y - 1) : lastRow_.size() > 0 ? lastRow_.data() : nullptr;
      const bool isLast = writtenRows_ + (y - top) + rowsIn(band) == height_;
      bands[band] = compress(rows.cropped({0, y, rows.size.width, rowsIn(band)}), above, isLast);
    });
    for (int band = 0; band < std::ssize(bands); top += rowsIn(band++)) writeBand(bands[band], rowsIn(band));
  }
  if (writtenRows_ == height_) return;
  lastRow_.resize(0);
  lastRow_.append({rows.row(rows.size.height - 1), rows.rowBytes()});
}

void FileWriter::writeInterlaced(const Pixels& picture) {
  height_ = 0;
  for (const Pass& pass : kPasses) height_ += pass.sizeIn(picture.size).empty() ? 0 : pass.sizeIn(picture.size).height;
  const size_t pixelBytes = picture.pixelBytes();
  for (const Pass& pass : kPasses) {
    const Size size = pass.sizeIn(picture.size);
    if (size.empty()) continue;
    Buffer samples(pixelBytes * size.area());
    uint8_t* to = samples.data();
    for (int y = pass.y; y < picture.size.height; y += pass.yStep) {
      for (int x = pass.x; x < picture.size.width; x += pass.xStep, to += pixelBytes) {
        store(to, load<uint64_t>(picture.row(y) + pixelBytes * x));
      }
    }
    lastRow_.resize(0);
    write({samples.data(), pixelBytes * size.width, size, picture.channels, picture.depth});
  }
}

FileWriter::Compressed FileWriter::compress(const Pixels& rows, const uint8_t* above, bool isLast) const {
  const auto [width, count] = rows.size;
  const size_t length = packer_.format().storedRowBytes(width);
  Band band{rows.data, rows.stride, above, length, count, packer_.format().filterStep()};
  Buffer packed(packer_.isNeeded() ? length * count + rows.rowBytes() : length);
  if (packer_.isNeeded()) {
    if (above != nullptr) packer_.pack(above, width, packed.data());
    for (int y = 0; y < count; y++) packer_.pack(rows.row(y), width, packed.data() + length * (y + 1));
    band = {packed.data() + length, length, packed.data(), length, count, band.step};
  }
  if (above == nullptr) {
    std::memset(packed.data(), 0, length);
    band.above = packed.data();
  }

  const Strategy strategy = compression_ == 0 ? Strategy{PngFilter::None, {}} : strategyFor(band, compression_);
  const Buffer filtered = band.filtered(strategy.filter);
  return {compression_ == 0 ? storedBlocks(filtered.span(), isLast)
                            : codedBlocks(filtered.span(), band.phrasesIn(filtered, strategy.search).all(), isLast),
          adlerOf(filtered.span()), filtered.size()};
}

void FileWriter::writeBand(const Compressed& band, int rows) {
  const ByteSpan header = writtenRows_ == 0 ? ByteSpan(kStreamHeader) : ByteSpan();
  writtenRows_ += rows;
  adler_ = joinedAdler(adler_, band.adler, band.length);
  const auto checksum = bigEndian(adler_);
  const ByteSpan trailer = writtenRows_ == height_ ? ByteSpan(checksum) : ByteSpan();
  if (isFirstPicture_) {
    writeChunk(target_, kImageData, {header, band.blocks.span(), trailer});
  } else {
    writeChunk(target_, kFrameData, {bigEndian(sequence_++), header, band.blocks.span(), trailer});
  }
  if (writtenRows_ == height_) isFirstPicture_ = false;
}

void FileWriter::end() { writeChunk(target_, kEnd, {}); }

}  // namespace pixmill::png
