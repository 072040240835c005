#pragma once

#include <optional>
#include <vector>

#include "core/source.h"
#include "formats/header.h"
#include "metadata/colour_space.h"

namespace pixmill::heif {

/// What the "meta" box of a HEIF or AVIF file says of its main picture, beyond what libheif passes on.
struct PrimaryItem {
  std::optional<CodePoints> codePoints;
  bool isPremultiplied = false;
  Contents contents;

  /// Older libavif turned and mirrored only the colours, and readers turn the alpha with them, but libheif does
  /// not. For such a file: the turn as an EXIF orientation, and the bytes to zero so that libheif leaves it undone.
  int orientation = 1;
  std::vector<uint64_t> turnBytes;

  /// Decides the profile, and adds the contents.
  void addTo(Header& header) const;
};

/// A box that is damaged reads as absent: libheif is the judge of the file.
PrimaryItem primaryItemOf(const Source& source);

}  // namespace pixmill::heif
