#pragma once

#include "core/error.h"
#include "core/value.h"
#include "graph/inputs.h"

namespace pixmill {

// Native facts as the plain data of lib/engine/header.ts and lib/engine/job.ts.

Value describeFailure(const Error& error);
Value describeHeader(const Input& input, bool withExif);
Value describeFormats();

}  // namespace pixmill
