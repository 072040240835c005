#pragma once

#include "core/target.h"
#include "engine/executor.h"

namespace pixmill {

/// Has a format's module write one output. Gives `channels` and the stages of its first page, for its outcome.
Value encode(const Output& output, Executor& executor, Inputs& inputs, const StageScope& scope, Target& target);

}  // namespace pixmill
