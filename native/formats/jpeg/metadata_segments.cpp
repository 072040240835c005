#include "formats/jpeg/metadata_segments.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "metadata/fit.h"

namespace pixmill::jpeg {
namespace {

constexpr size_t kMostProfileParts = 255;

void writePrefixed(ByteWriter& writer, Marker marker, std::string_view prefix, ByteSpan contents) {
  beginSegment(writer, marker, prefix.size() + contents.size());
  writer.text(prefix);
  writer.bytes(contents);
}

void writeJfif(ByteWriter& writer, const Metadata& metadata) {
  const bool hasDensity = metadata.xDensity > 0 && metadata.yDensity > 0;
  beginSegment(writer, kJfifSegment, kJfifPrefix.size() + 9);
  writer.text(kJfifPrefix);
  writer.u16(0x0101);
  writer.u8(hasDensity ? 1 : 0);
  for (const double density : {metadata.xDensity, metadata.yDensity}) {
    writer.u16(hasDensity ? std::lround(std::clamp(density, 1.0, 65535.0)) : 1);
  }
  writer.zeros(2);
}

void writeAdobe(ByteWriter& writer, Colours colours) {
  beginSegment(writer, kAdobeSegment, kAdobePrefix.size() + 7);
  writer.text(kAdobePrefix);
  writer.u16(100);
  writer.zeros(4);
  writer.u8(colours == Colours::Ycck ? 2 : 0);
}

void writeWhole(ByteWriter& writer, std::string_view prefix, const SharedBytes& contents) {
  if (prefix.size() + contents.size() > kLongestSegment)
    throw Error(ErrorCode::Internal, "metadata was not fitted to JPEG");
  if (!contents.empty()) writePrefixed(writer, kExifOrXmpSegment, prefix, contents.span());
}

/// Each part has the packet's name, its length and the part's offset.
void writeExtendedXmp(ByteWriter& writer, ByteSpan packet) {
  if (packet.empty()) return;
  const std::string name = nameOfExtendedXmp(packet);
  for (size_t offset = 0; offset < packet.size();) {
    ByteWriter prefix;
    prefix.text(kExtendedXmpPrefix);
    prefix.text(name);
    prefix.u32(packet.size());
    prefix.u32(offset);
    const ByteSpan part = packet.subspan(offset, std::min(packet.size() - offset, kLongestSegment - prefix.size()));
    writePrefixed(writer, kExifOrXmpSegment, textOf(prefix.span()), part);
    offset += part.size();
  }
}

void writeComment(ByteWriter& writer, ByteSpan text) {
  while (!text.empty()) {
    size_t length = std::min(text.size(), kLongestSegment);
    // Not inside a letter.
    while (length > 1 && length < text.size() && text[length] >> 6 == 2) length--;
    writePrefixed(writer, kComment, "", text.first(length));
    text = text.subspan(length);
  }
}

void writeProfile(ByteWriter& writer, ByteSpan profile) {
  constexpr size_t kPartSize = kLongestSegment - kIccPrefix.size() - 2;
  const size_t count = (profile.size() + kPartSize - 1) / kPartSize;
  if (count > kMostProfileParts) {
    throw Error(ErrorCode::LimitExceeded, "the colour profile is too large for JPEG; convert with `profile: srgb`");
  }
  for (size_t index = 0; index < count; index++) {
    const std::string prefix = std::string(kIccPrefix) + static_cast<char>(index + 1) + static_cast<char>(count);
    const ByteSpan rest = profile.subspan(index * kPartSize);
    writePrefixed(writer, kIccSegment, prefix, rest.first(std::min(rest.size(), kPartSize)));
  }
}

void writeResources(ByteWriter& writer, ByteSpan resources) {
  while (!resources.empty()) {
    const ByteSpan part = resources.first(std::min(resources.size(), kLongestSegment - kPhotoshopPrefix.size()));
    writePrefixed(writer, kPhotoshopSegment, kPhotoshopPrefix, part);
    resources = resources.subspan(part.size());
  }
}

}  // namespace

void beginSegment(ByteWriter& writer, uint8_t marker, size_t length) {
  writer.u16(0xff00 | marker);
  writer.u16(length + 2);
}

Buffer fileStart(Colours colours, const Metadata& metadata) {
  ByteWriter writer;
  writer.u16(0xff00 | kStartOfImage);
  // JFIF would declare RGB to be YCbCr. Beside four channels it declares nothing, and carries the density.
  const bool hasFourChannels = colours == Colours::Cmyk || colours == Colours::Ycck;
  if (colours != Colours::Rgb && (!hasFourChannels || metadata.xDensity > 0)) writeJfif(writer, metadata);
  writeWhole(writer, kExifPrefix, metadata.exif);
  writeWhole(writer, kXmpPrefix, metadata.xmp);
  writeExtendedXmp(writer, metadata.extendedXmp.span());
  writeProfile(writer, metadata.icc.span());
  writeResources(writer, metadata.iptc.span());
  if (hasFourChannels || colours == Colours::Rgb) writeAdobe(writer, colours);
  for (const auto& [format, marker, bytes] : metadata.privateBlocks)
    writePrefixed(writer, static_cast<Marker>(marker), "", bytes.span());
  for (const TextEntry& comment : metadata.texts) writeComment(writer, bytesOf(comment.text));
  return writer.take();
}

}  // namespace pixmill::jpeg
