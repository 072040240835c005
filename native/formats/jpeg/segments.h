#pragma once

#include <cstdint>
#include <string_view>

#include "core/source.h"

namespace pixmill::jpeg {

/// The second byte of a marker.
enum Marker : uint8_t {
  kBaselineFrame = 0xc0,
  kExtendedFrame = 0xc1,
  kProgressiveFrame = 0xc2,
  kHuffmanTables = 0xc4,
  kArithmeticFrame = 0xc9,
  kArithmeticProgressiveFrame = 0xca,
  kArithmeticTables = 0xcc,
  kLastFrame = 0xcf,
  kFirstRestart = 0xd0,
  kLastRestart = 0xd7,
  kStartOfImage = 0xd8,
  kEndOfImage = 0xd9,
  kStartOfScan = 0xda,
  kQuantTables = 0xdb,
  kRestartInterval = 0xdd,
  kJfifSegment = 0xe0,
  kExifOrXmpSegment = 0xe1,
  kIccSegment = 0xe2,
  kPhotoshopSegment = 0xed,
  kAdobeSegment = 0xee,
  kLastApplicationSegment = 0xef,
  kComment = 0xfe,
};

constexpr size_t kLongestSegment = 65533;

constexpr std::string_view kJfifPrefix{"JFIF\0", 5};
constexpr std::string_view kExifPrefix{"Exif\0\0", 6};
constexpr std::string_view kXmpPrefix{"http://ns.adobe.com/xap/1.0/\0", 29};
constexpr std::string_view kExtendedXmpPrefix{"http://ns.adobe.com/xmp/extension/\0", 35};
constexpr std::string_view kPictureIndexPrefix{"MPF\0", 4};
constexpr std::string_view kIsoGainMapName{"urn:iso:std:iso:ts:21496"};
constexpr std::string_view kIccPrefix{"ICC_PROFILE\0", 12};
constexpr std::string_view kPhotoshopPrefix{"Photoshop 3.0\0", 14};
constexpr std::string_view kAdobePrefix{"Adobe"};

struct Segment {
  uint8_t marker = 0;
  /// Where the contents lie in the input, after the marker and the length.
  uint64_t offset = 0;
  size_t length = 0;

  /// Where the marker is.
  uint64_t start = 0;

  bool isRestart() const { return marker >= kFirstRestart && marker <= kLastRestart; }
  uint64_t end() const { return offset + length; }
  bool isMetadata() const {
    return (marker >= kJfifSegment && marker <= kLastApplicationSegment) || marker == kComment;
  }
};

/// Steps from marker to marker without reading what lies between them.
class SegmentWalker {
 public:
  /// `source` must outlive the walker. The default position is just after the start-of-image marker.
  explicit SegmentWalker(const Source& source, uint64_t position = 2) : source_(source), position_(position) {}

  /// Throws `truncated` at the end of the input. After a scan's header, it passes over the scan's data.
  Segment next();
  uint64_t position() const { return position_; }
  SharedBytes contentsOf(const Segment& segment);
  bool startsWith(const Segment& segment, std::string_view prefix);
  /// Whether `next` has passed over bytes that belong to no segment.
  bool sawStrayBytes() const { return sawStrayBytes_; }

 private:
  /// At least `length` bytes from `offset` on.
  ByteSpan peek(uint64_t offset, size_t length);
  uint8_t nextMarker();

  const Source& source_;
  uint64_t position_;
  SharedBytes window_;
  uint64_t windowOffset_ = 0;
  bool sawStrayBytes_ = false;
};

}  // namespace pixmill::jpeg
