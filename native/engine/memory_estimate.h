#pragma once

#include <cstdint>

#include "engine/plan.h"
#include "graph/inputs.h"

namespace pixmill {

/// The most memory that a plan is likely to hold at once while it makes `lanes` outputs side by side, from the header
/// of its first source alone.
uint64_t estimateMemory(const Job& job, const Plan& plan, int lanes, Inputs& inputs);

}  // namespace pixmill
