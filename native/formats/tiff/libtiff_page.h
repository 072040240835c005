#pragma once

#include "core/context.h"
#include "core/source.h"
#include "metadata/tiff_directory.h"
#include "strips/strip_source.h"

namespace pixmill::tiff {

/// Decodes a whole page with the libtiff inside libvips, for the compressions that only it knows. Throws `corrupt`.
Strips stripsThroughLibtiff(const Directory& fields, const Source& source, const Layout& layout, Context& context);

}  // namespace pixmill::tiff
