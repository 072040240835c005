#pragma once

#include <string>

#include "core/error.h"
#include "formats/format.h"

namespace pixmill {

/// Says that a saver leaves something out; `what` reads like "the text of layer \"Title\"". It is a warning, or with
/// the save option `lossless` a failure, so that an input is not replaced by less than it held.
inline void notKept(const std::string& what, const SaveRequest& request, Context& context) {
  if (request.options["lossless"].flag()) {
    throw Error(ErrorCode::UnsupportedFeature,
                "not kept: " + what + "; write to another folder, or set `force` to replace the file even so");
  }
  context.warn("not kept: " + what);
}

}  // namespace pixmill
