#pragma once

#include <optional>
#include <string>

#include "formats/format.h"
#include "formats/pdf/object_writer.h"

namespace pixmill::pdf {

/// An image object in the file.
struct Image {
  int object = 0;
  /// As stored, before `orientation`.
  Size size;
  int orientation = 1;
};

class ImageWriter {
 public:
  ImageWriter(ObjectWriter& objects, Context& context) : objects_(objects), context_(context) {}

  /// Copies a JPEG's coded pixels. Empty, with nothing written, for an input that cannot go in as it is.
  std::optional<Image> copy(const Source& source, const Reader& reader);
  /// Lossless without a `quality`. Alpha always is.
  Image encode(const vips::VImage& picture, std::optional<int> quality);

 private:
  std::string entriesFor(Size size, int bands, int depth, const SharedBytes& profile);
  int addLossless(const vips::VImage& picture, const std::string& moreEntries);
  int addLossy(const vips::VImage& picture, int quality, const std::string& moreEntries);

  ObjectWriter& objects_;
  Context& context_;
  // Pages from one camera or scanner share a profile.
  SharedBytes lastProfile_;
  int lastProfileObject_ = 0;
};

}  // namespace pixmill::pdf
