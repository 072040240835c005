#pragma once

#include "formats/header.h"
#include "formats/layered/zip_reader.h"
#include "picture/libvips.h"

// Whole picture files inside an archive: PNG as a rule, sometimes SVG, JPEG or WebP.

namespace pixmill::layered {

struct EmbeddedShape {
  /// Empty when the member is in none of those formats.
  Size size;
  int depth = 8;
  bool isPng = false;
};

/// Of a PNG, only the first bytes are unpacked.
EmbeddedShape shapeOf(const ZipReader& archive, const ZipMember& member, Context& context);
/// The member at `size`, readable in any order. Only a vector drawing may have another size of its own.
VImage loadEmbedded(const ZipReader& archive, const ZipMember& member, Size size, Context& context);

VImage transparentPicture(Size size);
VImage scaledTo(const VImage& picture, Size size);
/// A mask or picture at `from`, as seen through `area`; `outside` fills the rest.
VImage seenThrough(const VImage& picture, const Rect& from, const Rect& area, double outside);

}  // namespace pixmill::layered
