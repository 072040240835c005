#pragma once

#include "core/bytes.h"
#include "metadata/metadata.h"

namespace pixmill {

/// The packet without what the policy removes, and without what described the input's pixels only.
/// A packet that cannot be parsed is kept under `All` and dropped otherwise.
SharedBytes xmpForOutput(const SharedBytes& xmp, MetadataPolicy policy);

}  // namespace pixmill
