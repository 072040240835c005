#pragma once

#include "core/value.h"
#include "metadata/record.h"

namespace pixmill {

// Metadata by the names that users give it: a field ("title"), an EXIF tag ("LensModel"), an XMP property
// ("xmp:Label"), an IPTC data set ("iptc:City") or a PNG text ("text:Comment").

/// `ImageMetadata` of lib/engine/metadata.ts.
Value describeRecord(const Record& record);

/// Applies a list of `MetadataEdit`, first to last. Throws `operation-failed` for a name or value that cannot be
/// written.
void applyEdits(const Value& edits, Record& record);

}  // namespace pixmill
