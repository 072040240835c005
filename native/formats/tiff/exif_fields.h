#pragma once

#include "formats/tiff/page_metadata.h"

namespace pixmill::tiff {

inline SharedBytes exifOf(const Structure& file, const Directory& page) {
  Header header;
  describePage(file, page, header);
  return header.metadata.exif;
}

}  // namespace pixmill::tiff
