#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "core/bytes.h"

namespace pixmill {

/// A PNG text chunk, or under the keyword "Comment" the comment of another format. All three are UTF-8.
struct TextEntry {
  std::string keyword;
  std::string text;
  std::string language;

  bool operator==(const TextEntry&) const = default;
};

/// A chunk, segment or tag that only its own format can hold, and that stays true whatever is done to the pixels.
struct PrivateBlock {
  /// The name of that format.
  std::string format;
  /// Its marker, type or number there.
  uint32_t id = 0;
  SharedBytes bytes;
};

/// What travels with a picture, free of any container's framing. metadata/record.h is the parsed form.
struct Metadata {
  /// The profile that the file holds, or else one made from what it says of its colours (metadata/colour_space.h).
  SharedBytes icc;
  /// Starts at the TIFF header ("II" or "MM"), without JPEG's "Exif" prefix.
  SharedBytes exif;
  SharedBytes xmp;
  /// Photoshop image resource blocks ("8BIM"), without JPEG's "Photoshop 3.0" prefix.
  SharedBytes iptc;
  /// Pixels per inch; 0 when the file states none.
  double xDensity = 0;
  double yDensity = 0;
  /// A second packet, with what did not fit in a JPEG's first.
  SharedBytes extendedXmp;
  std::vector<TextEntry> texts;
  std::vector<PrivateBlock> privateBlocks;
};

enum class MetadataPolicy { All, NoLocation, Copyright, None };

/// The metadata that a format's writer can store. What it is given has been fitted to this.
struct MetadataRoom {
  enum class Exif : uint8_t {
    None,
    /// Field by field, so that a maker note, which holds offsets, cannot come along.
    Fields,
    Block,
  };
  enum class Texts : uint8_t { None, Comments, Any };

  Exif exif = Exif::None;
  bool xmp = false;
  bool iptc = false;
  Texts texts = Texts::None;
  /// Has a field for the density, apart from EXIF.
  bool density = false;
  /// The most bytes of `exif` and of `xmp`. Where they are limited, `extendedXmp` is stored too.
  size_t mostExif = SIZE_MAX;
  size_t mostXmp = SIZE_MAX;
};

}  // namespace pixmill
