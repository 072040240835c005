#pragma once

#include <functional>

#include "strips/strip_source.h"

namespace pixmill {

/// Hands `use` the strips of a source, in order, until they have covered `height` rows of pixels. While a second thread
/// is idle, the source makes the next strips meanwhile.
void relay(StripSource& source, int height, const std::function<void(const Strip&)>& use);

}  // namespace pixmill
