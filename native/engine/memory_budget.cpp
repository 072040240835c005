#include "engine/memory_budget.h"

namespace pixmill {

MemoryBudget::Reservation::Reservation(MemoryBudget& budget, uint64_t bytes, uint64_t limit)
    : budget_(budget), bytes_(bytes) {
  std::unique_lock lock(budget.mutex_);
  const uint64_t ticket = budget.nextTicket_++;
  budget.changed_.wait(
      lock, [&] { return ticket == budget.servedTicket_ && (budget.used_ == 0 || budget.used_ + bytes <= limit); });
  budget.servedTicket_++;
  budget.used_ += bytes;
  budget.changed_.notify_all();
}

MemoryBudget::Reservation::~Reservation() {
  const std::lock_guard lock(budget_.mutex_);
  budget_.used_ -= bytes_;
  budget_.changed_.notify_all();
}

}  // namespace pixmill
