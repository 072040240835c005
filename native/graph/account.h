#pragma once

#include "core/target.h"
#include "graph/inputs.h"

namespace pixmill {

/// Settles what an output loses: all that its input holds and `written` does not, less what the recipe asked for.
/// Call it for each output once that is encoded, and before it is put in place. It adds the losses to `outcome`, as
/// `losses` and to its `warnings`, or throws where the output may lose nothing.
void settleAccount(const Job& job, const Output& output, Inputs& inputs, Target& written, Context& context,
                   Value& outcome);

}  // namespace pixmill
