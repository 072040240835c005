#pragma once

#include "formats/format.h"
#include "graph/inputs.h"
#include "graph/job.h"

namespace pixmill {

/// Traces the node of one of `output`'s pages back to the input that it is made from.
PageOrigin originOf(int page, const Job& job, const Output& output, Inputs& inputs);

}  // namespace pixmill
