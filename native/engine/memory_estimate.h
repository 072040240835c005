#pragma once

#include <cstdint>

#include "graph/inputs.h"
#include "graph/job.h"

namespace pixmill {

/// The most memory that a job is likely to hold at once, from its headers and its graph alone.
uint64_t estimateMemory(const Job& job, Inputs& inputs);

}  // namespace pixmill
