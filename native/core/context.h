#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "core/content.h"
#include "core/geometry.h"

namespace pixmill {

using CancelFlag = std::shared_ptr<std::atomic<bool>>;

/// What every stage of one job shares: its limits, its cancellation and its warnings. Safe on any thread.
class Context {
 public:
  static constexpr int64_t kDefaultPixelLimit = int64_t{16384} * 16384;

  explicit Context(int64_t pixelLimit = kDefaultPixelLimit, CancelFlag cancelled = {})
      : pixelLimit_(pixelLimit), cancelled_(std::move(cancelled)) {}

  int64_t pixelLimit() const { return pixelLimit_; }
  /// Refuses a picture past the pixel limit. Call it before allocating for a size that a file states.
  void checkSize(Size size) const;

  bool isCancelled() const { return cancelled_ && cancelled_->load(std::memory_order_relaxed); }
  /// Throws `cancelled`. Long loops call it every few rows.
  void checkCancelled() const;

  /// Records something that the user should know but that does not fail the job. Repeats are dropped.
  void warn(std::string message);
  std::vector<std::string> warnings() const;
  /// What reading and operating lose, and so every output of the job. A saver has `SaveRequest::losses`.
  Ledger& losses() { return losses_; }

 private:
  int64_t pixelLimit_;
  CancelFlag cancelled_;
  mutable std::mutex mutex_;
  std::vector<std::string> warnings_;
  Ledger losses_;
};

}  // namespace pixmill
