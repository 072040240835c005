#pragma once

#include "core/target.h"
#include "metadata/tiff_directory.h"

namespace pixmill::tiff {

// A TIFF file keeps EXIF among a page's own fields. Damaged EXIF reads as absent.

/// An EXIF block of a page's descriptive fields; empty when it has none.
SharedBytes exifOf(const Structure& file, const Directory& page);

/// Adds the descriptive fields of an EXIF block to `page`, and appends the directories that they point to.
void addExif(const SharedBytes& exif, Directory& page, Target& target, const Layout& layout);

/// Appends a directory at the next even offset. Gives that offset, and the place of its link to the next one.
std::pair<uint64_t, uint64_t> append(const Directory& directory, Target& target, const Layout& layout);

}  // namespace pixmill::tiff
