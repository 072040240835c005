#pragma once

#include "core/source.h"
#include "core/target.h"
#include "metadata/metadata.h"

namespace pixmill::png {

/// `Format::rewrap`.
bool rewrap(const Source& source, const Metadata& metadata, MetadataPolicy policy, Target& target);

}  // namespace pixmill::png
