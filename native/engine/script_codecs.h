#pragma once

#include "core/value.h"
#include "engine/session.h"

// What the engine does for codecs in JavaScript, so that they need only decode and encode. lib/engine/addon.ts has the
// shapes of the values.

namespace pixmill {

/// The frames that a job decodes, each with the size that its decoder may reduce it to.
Value framesWantedBy(const Value& job);

/// One turn of `searchQuality`.
Value searchScriptQuality(const Value& request);

/// Writes encoded bytes whole or not at all, and places them as any output is.
Value place(const Value& request, Session& session);

}  // namespace pixmill
