#include "formats/jpeg/metadata_segments.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"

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

void writeIfItFits(ByteWriter& writer, std::string_view name, std::string_view prefix, const SharedBytes& contents,
                   Context& context) {
  if (prefix.size() + contents.size() > kLongestSegment) {
    context.warn("the " + std::string(name) + " data is larger than the 64 kB that JPEG holds, so it was left out");
  } else if (!contents.empty()) {
    writePrefixed(writer, kExifOrXmpSegment, prefix, contents.span());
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

void writeFileStart(Target& target, Colours colours, const Metadata& metadata, Context& context) {
  ByteWriter writer;
  writer.u16(0xff00 | kStartOfImage);
  // JFIF would declare RGB to be YCbCr. Beside four channels it declares nothing, and carries the density.
  const bool hasFourChannels = colours == Colours::Cmyk || colours == Colours::Ycck;
  if (colours != Colours::Rgb && (!hasFourChannels || metadata.xDensity > 0)) writeJfif(writer, metadata);
  writeIfItFits(writer, "EXIF", kExifPrefix, metadata.exif, context);
  writeIfItFits(writer, "XMP", kXmpPrefix, metadata.xmp, context);
  writeProfile(writer, metadata.icc.span());
  writeResources(writer, metadata.iptc.span());
  if (hasFourChannels || colours == Colours::Rgb) writeAdobe(writer, colours);
  target.write(writer.span());
}

}  // namespace pixmill::jpeg
