#pragma once

#include "formats/tiff/page_metadata.h"

namespace pixmill::tiff {

inline SharedBytes exifOf(const Structure& file, const Directory& page) {
  Header header;
  describePage(file, page, header);
  return header.metadata.exif;
}

inline void addExif(const SharedBytes& exif, Directory& page, Target& target, const Layout& layout) {
  addMetadata({.exif = exif}, page, target, layout);
}

}  // namespace pixmill::tiff
