#pragma once

#include "core/value.h"
#include "engine/session.h"

namespace pixmill {

/// Reads the header of each source, and gives a header or a failure for each.
Value probe(const Value& sources, bool withExif, Session& session);

}  // namespace pixmill
