#pragma once

#include "core/target.h"
#include "core/value.h"

namespace pixmill {

/// From `Placement` of lib/engine/job.ts.
inline Target::Placement placementFrom(const Value& value) {
  Target::Placement placement{.replace = value["replace"].flag(), .moveExistingTo = value["moveExistingTo"].text("")};
  if (!value["modifiedMs"].isNull()) placement.modifiedMs = value["modifiedMs"].number();
  placement.sync = value["sync"].flag();
  return placement;
}

}  // namespace pixmill
