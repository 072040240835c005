#pragma once

#include "core/bytes.h"

namespace pixmill {

/// What travels with a picture, free of any container's framing.
struct Metadata {
  SharedBytes icc;
  /// Starts at the TIFF header ("II" or "MM"), without JPEG's "Exif" prefix.
  SharedBytes exif;
  SharedBytes xmp;
  /// Photoshop image resource blocks ("8BIM"), without JPEG's "Photoshop 3.0" prefix.
  SharedBytes iptc;
  /// Pixels per inch; 0 when the file states none.
  double xDensity = 0;
  double yDensity = 0;
};

enum class MetadataPolicy { All, NoLocation, Copyright, None };

}  // namespace pixmill
