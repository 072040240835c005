#pragma once

#include <condition_variable>
#include <cstdint>
#include <mutex>

namespace pixmill {

/// Admits jobs in order while their estimates fit. A job larger than the whole budget runs alone.
class MemoryBudget {
 public:
  class Reservation {
   public:
    /// Blocks until `bytes` fit within `limit`.
    Reservation(MemoryBudget& budget, uint64_t bytes, uint64_t limit);
    Reservation(const Reservation&) = delete;
    Reservation& operator=(const Reservation&) = delete;
    ~Reservation();

   private:
    MemoryBudget& budget_;
    uint64_t bytes_;
  };

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  uint64_t used_ = 0;
  uint64_t nextTicket_ = 0;
  uint64_t servedTicket_ = 0;
};

}  // namespace pixmill
