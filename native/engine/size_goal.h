#pragma once

#include "core/batch_cache.h"
#include "graph/inputs.h"
#include "graph/job.h"

namespace pixmill {

/// What to write in place of `encoded` so that the output's `keepSmaller` and `maxBytes` hold.
/// The picture is computed once however many qualities are tried. Throws `limit-exceeded` when nothing fits.
SharedBytes withinSizeGoal(SharedBytes encoded, const Job& job, const Output& output, Inputs& inputs, BatchCache& cache,
                           Context& context);

}  // namespace pixmill
