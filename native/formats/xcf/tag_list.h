#pragma once

#include <string>
#include <string_view>

#include "metadata/metadata.h"

// Since 2.10, GIMP keeps EXIF, XMP and IPTC as one list: `<tag name="Xmp.dc.title">...</tag>`.

namespace pixmill::xcf {

/// An XMP packet with the list's author, rights, title, description and keywords; empty when it has none.
std::string xmpFromTagList(std::string_view list);

/// The list without the tags that the policy removes; empty when none is left.
std::string filteredTagList(std::string_view list, MetadataPolicy policy);

}  // namespace pixmill::xcf
