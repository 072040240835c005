#include "formats/jpeg/description.h"

#include <cmath>
#include <map>
#include <optional>

#include "core/byte_reader.h"
#include "formats/jpeg/other_segments.h"
#include "metadata/colour_space.h"
#include "metadata/exif.h"

namespace pixmill::jpeg {
namespace {

constexpr int kMostSamplingFactor = 4;
constexpr double kPlaceholderDensity = 72;

Error unsupported(const std::string& kind) {
  return {ErrorCode::UnsupportedFeature, kind + " cannot be read; save it as an ordinary JPEG with another program"};
}

bool isFrameMarker(uint8_t marker) {
  return marker >= kBaselineFrame && marker <= kLastFrame && marker != kHuffmanTables && marker != kArithmeticTables;
}

Component readComponent(ByteReader& reader) {
  const int id = reader.u8();
  const int sampling = reader.u8();
  const Component component{id, sampling >> 4, sampling & 15, reader.u8()};
  if (std::min(component.across, component.down) < 1 ||
      std::max(component.across, component.down) > kMostSamplingFactor) {
    throw corruptError("a sampling factor is out of range");
  }
  return component;
}

Frame readFrame(uint8_t marker, ByteSpan contents) {
  Frame frame;
  frame.progressive = marker == kProgressiveFrame || marker == kArithmeticProgressiveFrame;
  frame.arithmetic = marker == kArithmeticFrame || marker == kArithmeticProgressiveFrame;
  if (marker > kProgressiveFrame && !frame.arithmetic) throw unsupported("a lossless or hierarchical JPEG");
  if (contents.size() < 6 || contents.size() != 6 + size_t{contents[5]} * 3) {
    throw corruptError("the frame header has the wrong length");
  }
  ByteReader reader(contents);
  const int precision = reader.u8();
  frame.size.height = reader.u16();
  frame.size.width = reader.u16();
  const int count = reader.u8();
  if (precision != 8) throw unsupported("a JPEG with " + std::to_string(precision) + " bits per sample");
  if (frame.size.empty()) throw corruptError("the picture has no size");
  if (count != 1 && count != 3 && count != 4) throw unsupported("a JPEG with " + std::to_string(count) + " channels");
  for (int i = 0; i < count; i++) frame.components.push_back(readComponent(reader));
  if (count == 1) frame.components[0].across = frame.components[0].down = 1;
  return frame;
}

std::string subsamplingOf(const Frame& frame) {
  const Component& luma = frame.components[0];
  const Component& chroma = frame.components[1];
  if (luma.across % chroma.across != 0 || luma.down > chroma.down * 2 || luma.down < chroma.down) return "other";
  const std::string perFour = std::to_string(4 * chroma.across / luma.across);
  return "4:" + perFour + ":" + (luma.down == chroma.down ? perFour : "0");
}

class Describer {
 public:
  explicit Describer(const Source& source) : walker_(source) {}

  Description describe() {
    Segment segment = walker_.next();
    for (; segment.marker != kStartOfScan; segment = walker_.next()) take(segment);
    if (frame_.components.empty()) throw corruptError("the pixels come before the frame header");
    const SharedBytes scan = walker_.contentsOf(segment);
    frame_.hasSeveralScans = frame_.progressive || scan.empty() || scan.data()[0] < frame_.components.size();
    frame_.colours = colours();
    return {header(), frame_, others_.pictureIndex()};
  }

 private:
  void take(const Segment& segment) {
    if (segment.marker == kEndOfImage) throw corruptError("the file holds no picture");
    if (isFrameMarker(segment.marker)) {
      if (!frame_.components.empty()) throw corruptError("there are two frame headers");
      frame_ = readFrame(segment.marker, walker_.contentsOf(segment).span());
    } else if (const auto jfif = after(segment, kJfifSegment, kJfifPrefix)) {
      takeJfif(jfif->span());
    } else if (const auto exif = after(segment, kExifOrXmpSegment, kExifPrefix.substr(0, 5))) {
      // Some cameras write another byte than zero after "Exif\0".
      if (metadata_.exif.empty() && !exif->empty()) metadata_.exif = exif->slice(1, exif->size() - 1);
    } else if (const auto xmp = after(segment, kExifOrXmpSegment, kXmpPrefix)) {
      if (metadata_.xmp.empty()) metadata_.xmp = *xmp;
    } else if (const auto icc = after(segment, kIccSegment, kIccPrefix)) {
      if (icc->size() > 2) profileParts_.try_emplace(icc->data()[0], *icc);
    } else if (const auto resources = after(segment, kPhotoshopSegment, kPhotoshopPrefix)) {
      resources_.append(resources->span());
    } else if (const auto adobe = after(segment, kAdobeSegment, kAdobePrefix)) {
      if (adobe->size() >= 7) adobeTransform_ = adobe->data()[6];
    } else if (segment.isMetadata()) {
      others_.take(segment, walker_);
    }
  }

  std::optional<SharedBytes> after(const Segment& segment, Marker marker, std::string_view prefix) {
    if (segment.marker != marker || !walker_.startsWith(segment, prefix)) return {};
    return walker_.contentsOf(segment).slice(prefix.size(), segment.length - prefix.size());
  }

  void takeJfif(ByteSpan contents) {
    if (contents.size() < 9) return;
    ByteReader reader(contents.subspan(2));
    const int unit = reader.u8();
    const double perInch = unit == 1 ? 1 : unit == 2 ? 2.54 : 0;
    metadata_.xDensity = std::round(reader.u16() * perInch);
    metadata_.yDensity = std::round(reader.u16() * perInch);
    hasJfif_ = true;
  }

  Colours colours() const {
    const auto& components = frame_.components;
    if (components.size() == 1) return Colours::Grey;
    if (components.size() == 4) return adobeTransform_.value_or(0) == 0 ? Colours::Cmyk : Colours::Ycck;
    if (hasJfif_) return Colours::YCbCr;
    if (adobeTransform_) return *adobeTransform_ == 0 ? Colours::Rgb : Colours::YCbCr;
    const bool isNamedRgb = components[0].id == 'R' && components[1].id == 'G' && components[2].id == 'B';
    return isNamedRgb ? Colours::Rgb : Colours::YCbCr;
  }

  /// Each part starts with its number and the count of parts.
  SharedBytes profile(std::vector<std::string>& warnings) const {
    if (profileParts_.empty()) return {};
    const SharedBytes& first = profileParts_.begin()->second;
    if (profileParts_.size() < first.data()[1]) {
      warnings.emplace_back("part of the colour profile is missing, so it was ignored");
      return {};
    }
    if (profileParts_.size() == 1) return first.slice(2, first.size() - 2);
    Buffer whole;
    for (const auto& [number, part] : profileParts_) whole.append(part.span().subspan(2));
    return SharedBytes(std::move(whole));
  }

  void settleDensity(const ExifFacts& exif) {
    const bool isStated = metadata_.xDensity > 1 && metadata_.yDensity > 1;
    if (exif.xDensity > 0 && exif.yDensity > 0 && (!isStated || metadata_.xDensity == kPlaceholderDensity)) {
      metadata_.xDensity = exif.xDensity;
      metadata_.yDensity = exif.yDensity;
    } else if (!isStated) {
      metadata_.xDensity = metadata_.yDensity = 0;
    }
  }

  Header header() {
    Header header;
    const ExifFacts exif = readExifFacts(metadata_.exif.span());
    settleDensity(exif);
    header.size = frame_.size;
    header.orientation = exif.orientation;
    header.model = modelOf(frame_.colours);
    header.metadata = metadata_;
    const bool isAdobeRgb = exif.isAdobeRgb && header.model == ColourModel::Rgb;
    header.metadata.icc = decideProfile({.icc = profile(header.warnings), .exifSaysAdobeRgb = isAdobeRgb}, false);
    others_.addTo(header);
    if (resources_.size() > 0) header.metadata.iptc = SharedBytes(std::move(resources_));
    if (frame_.hasSeveralScans) header.decodeBytes = frame_.coefficientBytes();
    header.details.set("progressive", frame_.progressive);
    if (frame_.colours != Colours::Grey) header.details.set("subsampling", subsamplingOf(frame_));
    return header;
  }

  SegmentWalker walker_;
  Frame frame_;
  Metadata metadata_;
  std::map<int, SharedBytes> profileParts_;
  Buffer resources_;
  OtherSegments others_;
  bool hasJfif_ = false;
  std::optional<int> adobeTransform_;
};

}  // namespace

ColourModel modelOf(Colours colours) {
  if (colours == Colours::Grey) return ColourModel::Grey;
  return colours == Colours::Cmyk || colours == Colours::Ycck ? ColourModel::Cmyk : ColourModel::Rgb;
}

Description describe(const Source& source) {
  if (source.size() < 2) throw truncatedError();
  if (!textOf(source.head()).starts_with("\xff\xd8")) throw corruptError("it does not start as a JPEG does");
  return Describer(source).describe();
}

}  // namespace pixmill::jpeg
