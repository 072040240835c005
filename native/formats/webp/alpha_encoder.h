#pragma once

#include "core/context.h"
#include "core/plane.h"

namespace pixmill::webp {

/// The contents of an ALPH chunk, without loss.
Buffer encodeAlpha(const Plane& alpha, Context& context);

}  // namespace pixmill::webp
