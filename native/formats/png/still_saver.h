#pragma once

#include "formats/png/encoder.h"
#include "strips/strip_source.h"

namespace pixmill::png {

/// Writes a whole file, with `metadata` and the picture's profile. Rows are gathered only until they rule out a palette
/// and grey; the rest passes through a few bands, which stay in the cache.
void saveStill(Strips picture, const Settings& settings, Metadata metadata, Target& target, Context& context);

}  // namespace pixmill::png
