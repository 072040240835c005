#pragma once

#include "core/source.h"
#include "core/target.h"
#include "metadata/metadata.h"

namespace pixmill::jpeg {

/// `Format::rewrap`. Under `NoLocation`, the pictures and the video that follow are rid of their own metadata.
bool rewrap(const Source& source, const Metadata& metadata, MetadataPolicy policy, Target& target);

}  // namespace pixmill::jpeg
