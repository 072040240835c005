#pragma once

#include "core/target.h"
#include "formats/header.h"
#include "metadata/tiff_directory.h"

namespace pixmill::tiff {

// A TIFF file keeps its metadata among a page's own fields. Damaged metadata reads as absent.

/// Sets `header.metadata` from the first page, and adds to `header.contents` the fields that no writer would keep.
void describePage(const Structure& file, const Directory& page, Header& header);

/// Adds EXIF, XMP, IPTC and paths to `page`, and appends the directories that they point to.
/// The profile and the density are not among them.
void addMetadata(const Metadata& metadata, Directory& page, Target& target, const Layout& layout);

/// Appends a directory at the next even offset. Gives that offset, and the place of its link to the next one.
std::pair<uint64_t, uint64_t> append(const Directory& directory, Target& target, const Layout& layout);

}  // namespace pixmill::tiff
