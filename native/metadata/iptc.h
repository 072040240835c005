#pragma once

#include "core/bytes.h"
#include "metadata/metadata.h"

namespace pixmill {

/// The IPTC records inside Photoshop resource blocks, as TIFF stores them; empty when there are none.
SharedBytes iptcRecordsOf(const SharedBytes& resources);
/// The reverse of `iptcRecordsOf`.
SharedBytes resourcesWithIptc(ByteSpan records);
/// The records that the policy keeps. Other resources (thumbnails, paths, digests) describe the input only, and go.
SharedBytes iptcForOutput(const SharedBytes& resources, MetadataPolicy policy);

}  // namespace pixmill
