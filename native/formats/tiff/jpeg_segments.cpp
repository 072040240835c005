#include "formats/tiff/jpeg_segments.h"

#include <algorithm>
#include <cstring>
#include <numeric>

#include "core/byte_reader.h"
#include "core/byte_writer.h"
#include "formats/jpeg/libjpeg.h"

namespace pixmill::tiff {
namespace {

enum Marker : uint16_t {
  kBaselineFrame = 0xffc0,
  kExtendedFrame = 0xffc1,
  kHuffmanTable = 0xffc4,
  kStartOfImage = 0xffd8,
  kEndOfImage = 0xffd9,
  kStartOfScan = 0xffda,
  kStepTable = 0xffdb,
  kRestartInterval = 0xffdd,
};

bool startsWith(ByteSpan bytes, Marker marker) { return bytes.size() >= 2 && (bytes[0] << 8 | bytes[1]) == marker; }

void addSegment(Buffer& stream, uint16_t marker, ByteSpan head, ByteSpan rest = {}) {
  ByteWriter start;
  start.u16(marker);
  start.u16(2 + head.size() + rest.size());
  for (const ByteSpan part : {start.span(), head, rest}) stream.append(part);
}

}  // namespace

JpegSegments::JpegSegments(const Page& page, const Structure& file, const Directory& fields, const Source& source)
    : page_(page) {
  if (page.compression == Compression::Jpeg) {
    if (!fields.contains(kJpegTables)) return;
    const SharedBytes stored = file.loaded(fields.at(kJpegTables), page.order).values;
    ByteSpan tables = stored.span();
    while (!tables.empty() && tables.back() == 0) tables = tables.first(tables.size() - 1);
    if (tables.size() >= 4) tables_.append(tables.subspan(2, tables.size() - 4));
    return;
  }
  constexpr uint64_t kLosslessProcess = 14;
  if (file.number(fields, kOldJpegProcess, 1) == kLosslessProcess || page.hasSeparatePlanes || page.samples > 4) {
    throw unsupportedTiff("with a rare kind of old-style JPEG compression", "with Deflate or LZW");
  }
  if (const uint64_t interval = file.number(fields, kOldJpegRestartInterval, 0); interval > 0) {
    addSegment(tables_, kRestartInterval,
               std::array{static_cast<uint8_t>(interval >> 8), static_cast<uint8_t>(interval)});
  }
  // The headers may be at either place or at neither, and some programs point the first at nothing.
  for (const Tag tag : {kOldJpegStream, fields.contains(kTileOffsets) ? kTileOffsets : kStripOffsets}) {
    if (components_.size() == 0) readOldStream(source, file.number(fields, tag, 0));
  }
  if (components_.size() == 0) readOldTables(file, fields, source);
  if (scan_.size() > 0) return;
  const size_t count = (components_.size() - 1) / 3;
  ByteWriter scan;
  scan.u8(count);
  for (size_t i = 0; i < count; i++) {
    scan.u8(components_.data()[1 + i * 3]);
    scan.u8(components_.data()[3 + i * 3] * 0x11);
  }
  scan.bytes(std::array<uint8_t, 3>{0, 63, 0});
  scan_ = scan.take();
}

void JpegSegments::readOldStream(const Source& source, uint64_t offset) {
  constexpr int kMostMarkers = 256;
  for (int i = 0; i < kMostMarkers && offset < source.size() - 4 && scan_.size() == 0; i++) {
    const SharedBytes start = source.slice(offset, 4);
    ByteReader reader(start.span());
    const uint16_t marker = reader.u16();
    const uint16_t length = marker == kStartOfImage ? 0 : reader.u16();
    if (marker < kBaselineFrame || marker == kEndOfImage || (marker != kStartOfImage && length < 2)) return;
    const SharedBytes contents = source.slice(offset + 4, std::max(length - 2, 0));
    if (marker == kStepTable || marker == kHuffmanTable || marker == kRestartInterval) {
      addSegment(tables_, marker, contents.span());
    } else if ((marker == kBaselineFrame || marker == kExtendedFrame) && contents.size() > 5) {
      components_.append(contents.span().subspan(5));
    } else if (marker == kStartOfScan) {
      scan_.append(contents.span());
    }
    offset += 2 + length;
  }
}

void JpegSegments::readOldTables(const Structure& file, const Directory& fields, const Source& source) {
  const std::array offsets{file.numbers(fields, kOldJpegStepTables), file.numbers(fields, kOldJpegDcTables),
                           file.numbers(fields, kOldJpegAcTables)};
  if (std::ranges::any_of(offsets, &std::vector<uint64_t>::empty)) {
    throw unsupportedTiff("with old-style JPEG compression whose tables cannot be found", "with Deflate or LZW");
  }
  ByteWriter components;
  components.u8(page_.samples);
  for (int i = 0; i < page_.samples; i++) {
    const auto offsetIn = [&](int kind) { return offsets[kind][std::min<size_t>(i, offsets[kind].size() - 1)]; };
    addSegment(tables_, kStepTable, std::array{static_cast<uint8_t>(i)}, source.slice(offsetIn(0), 64).span());
    for (const int kind : {1, 2}) {
      const SharedBytes counts = source.slice(offsetIn(kind), 16);
      const size_t length = std::accumulate(counts.span().begin(), counts.span().end(), size_t{16});
      addSegment(tables_, kHuffmanTable, std::array{static_cast<uint8_t>((kind - 1) << 4 | i)},
                 source.slice(offsetIn(kind), length).span());
    }
    components.u8(i);
    components.u8(i == 0 ? page_.chromaStep.width << 4 | page_.chromaStep.height : 0x11);
    components.u8(i);
  }
  components_ = components.take();
}

Buffer JpegSegments::streamOf(ByteSpan stored, int rows) const {
  Buffer stream;
  stream.append(bytesOf("\xff\xd8"));
  stream.append(tables_.span());
  if (startsWith(stored, kStartOfImage)) {
    stream.append(stored.subspan(2));
    return stream;
  }
  if (page_.compression == Compression::OldJpeg) {
    ByteWriter size;
    size.u8(8);
    size.u16(rows);
    size.u16(page_.segmentSize.width);
    addSegment(stream, kExtendedFrame, size.span(), components_.span());
    if (!startsWith(stored, kStartOfScan)) addSegment(stream, kStartOfScan, scan_.span());
  }
  stream.append(stored);
  stream.append(bytesOf("\xff\xd9"));
  return stream;
}

Buffer JpegSegments::decode(ByteSpan stored, Size visible, Context& context) const {
  jpeg::Decompressor decompressor(Source(SharedBytes(streamOf(stored, visible.height))), context);
  decompressor.readHeader();
  jpeg_decompress_struct* const info = decompressor.info();
  const auto fits = [](int64_t side, int64_t least, int64_t most) { return side >= least && side < most + 32; };
  if (info->num_components != page_.samplesInSegment() ||
      !fits(info->image_width, visible.width, page_.segmentSize.width) ||
      !fits(info->image_height, visible.height, std::max(page_.segmentSize.height, page_.size.height))) {
    throw corruptError("its JPEG data does not fit its size");
  }
  // RGB is never subsampled, whatever the page says.
  const bool isYCbCr = page_.isJpegYCbCr || (page_.photometric == Photometric::Rgb && info->num_components == 3 &&
                                             info->max_h_samp_factor > info->comp_info[1].h_samp_factor);
  info->jpeg_color_space = isYCbCr ? JCS_YCbCr : JCS_UNKNOWN;
  info->out_color_space = isYCbCr ? JCS_RGB : JCS_UNKNOWN;

  const size_t stride = page_.storedRowBytes();
  // A row that is too long runs into the next, which then overwrites it.
  Buffer pixels(stride * visible.height + size_t{32} * info->num_components);
  std::memset(pixels.data(), 0, static_cast<int64_t>(info->image_width) < page_.segmentSize.width ? pixels.size() : 0);
  decompressor.run([&] { jpeg_start_decompress(info); });
  for (int y = 0; y < visible.height; y++) {
    JSAMPROW row = pixels.data() + stride * y;
    decompressor.run([&] { jpeg_read_scanlines(info, &row, 1); });
  }
  return pixels;
}

}  // namespace pixmill::tiff
