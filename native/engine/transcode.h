#pragma once

#include <optional>

#include "graph/inputs.h"

namespace pixmill {

/// For an output that is its input again, at most turned, in a format that can write that without decoding it.
std::optional<Transcoding> transcodingFor(const Job& job, const Output& output, Inputs& inputs);

}  // namespace pixmill
