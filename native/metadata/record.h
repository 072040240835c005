#pragma once

#include "metadata/exif.h"
#include "metadata/iptc.h"
#include "metadata/metadata.h"
#include "metadata/xmp.h"

namespace pixmill {

/// All of a picture's metadata, parsed. What lay inside another block (XMP in EXIF, EXIF among Photoshop's resources)
/// has been lifted out to its own member, so that nothing hides from a policy.
struct Record {
  Record() = default;
  /// Damage never throws.
  explicit Record(const Metadata& metadata);

  bool empty() const;

  Exif exif;
  Xmp xmp;
  /// A packet that is not well-formed. It can only be copied or left out.
  SharedBytes unreadableXmp;
  /// Whether `xmp` has more than the file's main packet.
  bool hasOtherXmp = false;
  Iptc iptc;
  /// Photoshop's other resources, such as paths.
  std::vector<ImageResource> resources;
  std::vector<TextEntry> texts;
};

}  // namespace pixmill
