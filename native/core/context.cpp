#include "core/context.h"

#include <algorithm>

#include "core/error.h"

namespace pixmill {

void Context::checkSize(Size size) const {
  if (size.area() <= pixelLimit_) return;
  throw Error(ErrorCode::LimitExceeded, std::to_string(size.width) + "x" + std::to_string(size.height) +
                                            " is past the limit of " + std::to_string(pixelLimit_) +
                                            " pixels; raise `maxPixels`");
}

void Context::checkCancelled() const {
  if (isCancelled()) throw Error(ErrorCode::Cancelled, "cancelled");
}

void Context::warn(std::string message) {
  const std::lock_guard lock(mutex_);
  if (std::ranges::find(warnings_, message) == warnings_.end()) warnings_.push_back(std::move(message));
}

std::vector<std::string> Context::warnings() const {
  const std::lock_guard lock(mutex_);
  return warnings_;
}

}  // namespace pixmill
