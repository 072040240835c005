#include "formats/webp/file_writer.h"

#include <algorithm>

#include "core/byte_writer.h"
#include "core/error.h"

namespace pixmill::webp {
namespace {

constexpr uint64_t kFeaturesOffset = 20;
constexpr int kLongestDelay = 0xffffff;

void u24(ByteWriter& writer, int value) {
  writer.u16(value);
  writer.u8(value >> 16);
}

Buffer chunkOf(std::string_view type, ByteSpan contents) {
  ByteWriter chunk(std::endian::little);
  chunk.text(type);
  chunk.u32(contents.size());
  chunk.bytes(contents);
  chunk.zeros(contents.size() % 2);
  return chunk.take();
}

}  // namespace

void EncodedImage::add(std::string_view type, ByteSpan contents) { chunks.append(chunkOf(type, contents).span()); }

EncodedImage copyOf(const StoredImage& stored, const Source& file) {
  EncodedImage image{{}, stored.hasAlpha};
  image.chunks.append(file.slice(stored.offset, stored.length).span());
  return image;
}

FileWriter::FileWriter(Size canvas, Metadata metadata, std::optional<int> plays, Target& target)
    : canvas_(canvas),
      metadata_(std::move(metadata)),
      plays_(plays),
      target_(target),
      features_((plays ? kAnimation : 0) | (metadata_.icc.empty() ? 0 : kProfile) |
                (metadata_.exif.empty() ? 0 : kExif) | (metadata_.xmp.empty() ? 0 : kXmp)) {}

void FileWriter::writeStart(bool isExtended) {
  isExtended_ = isExtended;
  ByteWriter start(std::endian::little);
  start.text({"RIFF\0\0\0\0WEBP", 12});
  if (isExtended) {
    start.text("VP8X");
    start.u32(10);
    start.u32(0);
    u24(start, canvas_.width - 1);
    u24(start, canvas_.height - 1);
  }
  if (!metadata_.icc.empty()) start.bytes(chunkOf("ICCP", metadata_.icc.span()).span());
  if (plays_) {
    start.text("ANIM");
    start.u32(6);
    start.u32(0);
    start.u16(std::clamp(*plays_, 0, 0xffff));
  }
  target_.write(start.span());
}

void FileWriter::add(const EncodedImage& image, const Placing& placing) {
  if (target_.size() == 0) writeStart(features_ != 0 || textOf(image.chunks.span()).starts_with("ALPH"));
  if (image.hasAlpha) features_ |= kAlpha;
  const size_t padding = image.chunks.size() % 2;
  if (plays_) {
    ByteWriter head(std::endian::little);
    head.text("ANMF");
    head.u32(16 + image.chunks.size() + padding);
    const Rect& area = placing.area;
    for (const int value : {area.x / 2, area.y / 2, area.width - 1, area.height - 1}) u24(head, value);
    u24(head, std::clamp(placing.delay, 0, kLongestDelay));
    head.u8((placing.blends ? 0 : 2) | (placing.isDisposed ? 1 : 0));
    target_.write(head.span());
  }
  target_.write(image.chunks.span());
  target_.write(bytesOf({"\0", padding}));
}

void FileWriter::addChunk(std::string_view type, ByteSpan contents) { target_.write(chunkOf(type, contents).span()); }

void FileWriter::finish() {
  if (!metadata_.exif.empty()) addChunk("EXIF", metadata_.exif.span());
  if (!metadata_.xmp.empty()) addChunk("XMP ", metadata_.xmp.span());
  if (target_.size() >= UINT32_MAX) throw Error(ErrorCode::LimitExceeded, "WebP holds at most 4 GB; use fewer frames");
  ByteWriter size(std::endian::little);
  size.u32(target_.size() - 8);
  target_.writeAt(4, size.span());
  if (isExtended_) target_.writeAt(kFeaturesOffset, {&features_, 1});
}

}  // namespace pixmill::webp
