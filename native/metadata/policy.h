#pragma once

#include "core/geometry.h"
#include "metadata/metadata.h"

namespace pixmill {

/// What an upright output of `size` carries. The profile and the density pass through under every policy.
Metadata metadataForOutput(const Metadata& input, Size size, MetadataPolicy policy);

}  // namespace pixmill
