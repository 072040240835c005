#pragma once

#include "core/content.h"
#include "core/error.h"
#include "core/value.h"

namespace pixmill {

// Where a loss leaves the engine: as a code for programs, and as words for people.

/// `{ code, detail }`, as `Loss` in lib/engine/loss.ts.
Value describeContent(const Content& content);
Content contentFrom(const Value& described);

std::string warningOf(const Content& loss);
/// For an output that would take its input's place.
Error refusalToReplace(const Contents& losses);
/// For the save option `lossless` of a format with layers.
Error refusalToLose(const Contents& losses);

}  // namespace pixmill
