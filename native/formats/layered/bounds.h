#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/error.h"
#include "core/geometry.h"

// What no real document exceeds.

namespace pixmill::layered {

/// Sums of a few offsets and sizes within this stay inside `int`.
constexpr int kFarthest = 1 << 28;
constexpr int kDeepestGroup = 200;

inline void checkGroupDepth(size_t depth) {
  if (depth <= kDeepestGroup) return;
  throw Error(ErrorCode::LimitExceeded, "its groups are nested more than " + std::to_string(kDeepestGroup) +
                                            " deep; remove some levels in the program that made it");
}

/// A position or size that a file states. A NaN is refused too.
inline int coordinate(double value) {
  if (value >= -kFarthest && value <= kFarthest) return static_cast<int>(value);
  throw corruptError("it states an absurd size or position");
}

inline Rect enclosing(const Rect& a, const Rect& b) {
  if (a.empty() || b.empty()) return a.empty() ? b : a;
  const Rect corner{std::min(a.x, b.x), std::min(a.y, b.y)};
  return {corner.x, corner.y, std::max(a.x + a.width, b.x + b.width) - corner.x,
          std::max(a.y + a.height, b.y + b.height) - corner.y};
}

/// For a `ref` that the file does not have: the tree was read from an earlier version of it.
inline Error changedError() {
  return {ErrorCode::Unreadable, "it changed while the batch was running; run the batch again"};
}

template <typename Items>
const auto& referredTo(const Items& items, int index) {
  if (index < 0 || static_cast<size_t>(index) >= items.size()) throw changedError();
  return items[index];
}

}  // namespace pixmill::layered
