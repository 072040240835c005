#pragma once

#include <optional>

#include "formats/format.h"
#include "formats/jpeg/segments.h"

namespace pixmill::jpeg {

/// Something that follows the end of a JPEG's picture.
struct TrailerPart {
  enum class Kind { Padding, Preview, GainMap, OtherPicture, Video, SamsungData, Unknown };

  Kind kind;
  SharedBytes bytes;
  /// Of the kinds that cannot be taken apart: there is a video in it.
  bool hidesVideo = false;
};

struct Trailer {
  /// Just after the picture's end marker.
  uint64_t start = 0;
  /// They follow one another to the end of the file.
  std::vector<TrailerPart> parts;
};

/// One picture in the list of the Multi-Picture Format (CIPA DC-007).
struct IndexedPicture {
  bool isPreview = false;
  /// In the file.
  uint64_t start = 0;
  /// Where its size and then its offset stand, in the segment's contents.
  size_t sizePosition = 0;
};

/// Empty when the list is damaged.
std::vector<IndexedPicture> picturesIn(const Segment& index, const Source& source);

/// Reads through all scans to find the end marker. Empty for a file that has none.
std::optional<Trailer> trailerOf(const Source& source, const std::optional<Segment>& pictureIndex);

/// `header.contents`, and what follows the picture.
Contents contentsOf(const Source& source, const Header& header, const std::optional<Segment>& pictureIndex,
                    Scrutiny scrutiny);

}  // namespace pixmill::jpeg
