#pragma once

#include <bitset>
#include <map>
#include <optional>

#include "formats/header.h"
#include "formats/jpeg/segments.h"

namespace pixmill::jpeg {

enum class SegmentRole {
  /// JFIF, EXIF, XMP and the like, which `fileStart` writes anew from `Metadata`.
  Modelled,
  /// A preview, or an encoder's settings.
  Dispensable,
  /// The Multi-Picture Format's list of the pictures that follow this one.
  PictureIndex,
  /// Tells viewers that a gain map follows.
  GainMapMark,
  Credentials,
  MakerData,
  Unknown,
};

/// For a segment that `isMetadata`.
SegmentRole roleOf(const Segment& segment, SegmentWalker& walker);

/// Gathers comments, extended XMP, and the segments that nothing else reads.
class OtherSegments {
 public:
  void take(const Segment& segment, SegmentWalker& walker);
  /// `header` has its main XMP packet already.
  void addTo(Header& header) const;
  const std::optional<Segment>& pictureIndex() const { return pictureIndex_; }

 private:
  void takeExtendedXmp(const SharedBytes& contents);

  std::vector<TextEntry> comments_;
  std::vector<PrivateBlock> blocks_;
  /// By marker.
  std::bitset<256> uncarried_;
  Contents contents_;
  std::optional<Segment> pictureIndex_;
  /// By the name of the packet, and then by offset.
  std::map<std::string, std::map<uint32_t, SharedBytes>> xmpParts_;
};

}  // namespace pixmill::jpeg
