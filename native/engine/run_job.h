#pragma once

#include "core/value.h"
#include "engine/session.h"

namespace pixmill {

/// Reads, decodes, operates, encodes and writes on the calling thread. Gives an outcome for each output of the job.
Value runJob(const Value& description, Session& session);

}  // namespace pixmill
