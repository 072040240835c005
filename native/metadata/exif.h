#pragma once

#include "core/bytes.h"
#include "core/geometry.h"
#include "metadata/metadata.h"

namespace pixmill {

// `exif` starts at the TIFF header. Damaged EXIF never fails a picture: it reads as absent and is dropped on writing.

struct ExifFacts {
  int orientation = 1;
  /// Pixels per inch, or 0.
  double xDensity = 0;
  double yDensity = 0;
};

ExifFacts readExifFacts(ByteSpan exif);
/// Skips the "Exif\0\0" that JPEG and some writers of other formats put first.
SharedBytes withoutExifPrefix(const SharedBytes& block);

/// The EXIF of `metadata` as it should stand beside upright pixels of `size`, at the density of `metadata`.
/// The thumbnail goes, since it would show the picture as it was before any crop.
SharedBytes exifForOutput(const Metadata& metadata, Size size, MetadataPolicy policy);

}  // namespace pixmill
