#pragma once

#include "core/target.h"
#include "engine/evaluator.h"

namespace pixmill {

/// Writes one output through libvips and its format's module. Returns the number of channels of its first page.
int encode(const Job& job, const Output& output, Evaluator& evaluator, Inputs& inputs, Target& target,
           Context& context);

}  // namespace pixmill
