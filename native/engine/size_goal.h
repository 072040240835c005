#pragma once

#include <functional>

#include "graph/inputs.h"
#include "graph/job.h"

namespace pixmill {

/// Encodes an output's finished picture again, with other options.
using Reencoder = std::function<void(const Output& changed, Target& target)>;

/// What to write in place of `encoded` so that the output's `keepSmaller` and `maxBytes` hold.
/// The picture is computed once however many qualities are tried. Throws `limit-exceeded` when nothing fits.
/// `outcome` gets the `quality` that was chosen, if it was lowered.
SharedBytes withinSizeGoal(SharedBytes encoded, const Job& job, const Output& output, Inputs& inputs, Context& context,
                           const Reencoder& reencode, Value& outcome);

}  // namespace pixmill
