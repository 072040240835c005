#pragma once

#include <deque>

#include "formats/jpeg/scans.h"

namespace pixmill::jpeg {

/// Which components need their AC coefficients. The others pass over as many of them in a step as they can.
using DetailNeeds = std::array<bool, kMostComponents>;

/// The state machine of one sequential scan, with the tables that it points to.
class StepTables {
 public:
  StepTables(const Frame& frame, const Scan& scan, const DetailNeeds& needsDetail);
  StepTables(const StepTables&) = delete;
  StepTables& operator=(const StepTables&) = delete;

  const StepMachine& machine() const { return machine_; }

 private:
  struct Tables {
    Tables(const Scan::Member& member, bool needsDetail, bool combines);

    int numbers;
    bool hasDetail;
    /// For the start of a block, its middle, and its end, where any symbol may complete it.
    StepTable dc;
    StepTable ac;
    StepTable lateAc;
  };

  const Tables& tablesFor(const Scan::Member& member, bool needsDetail);
  void link(int slot, const Tables& tables, int nextSlot, const Tables& nextTables);

  bool combines_;
  std::deque<Tables> tables_;
  StepMachine machine_;
};

}  // namespace pixmill::jpeg
