#pragma once

#include <cstdint>
#include <memory>

#include "core/batch_cache.h"
#include "core/context.h"
#include "engine/memory_budget.h"

namespace pixmill {

/// What the jobs of one batch share.
struct Session {
  int64_t pixelLimit = Context::kDefaultPixelLimit;
  uint64_t memoryLimit = UINT64_MAX;
  /// Shared with the other sessions, since they share the memory too.
  std::shared_ptr<MemoryBudget> budget;
  CancelFlag cancelled = std::make_shared<std::atomic<bool>>(false);
  BatchCache cache;
};

}  // namespace pixmill
