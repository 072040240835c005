#include "formats/jpeg/step_tables.h"

#include <algorithm>

namespace pixmill::jpeg {
namespace {

using namespace step;

/// The most coefficients that a step passes before its last symbol.
constexpr uint32_t kLongestLead = 10;
constexpr uint32_t kLongestRun = 16;
/// In a smaller picture, making steps of several symbols takes longer than they save.
constexpr int64_t kFewestPixelsToCombine = int64_t{96} * 96;

void fillSingleSteps(StepTable& table, const HuffmanCode& code, bool isDc) {
  code.fill(std::span(table), [&](HuffmanCode::Match match) {
    const uint32_t step = over(match, isDc);
    return kLength.of(step) <= kLongest ? step : 0;
  });
}

/// The AC step after `step`, if the index holds all of its code and both fit in one step; else 0.
uint32_t following(uint32_t step, uint32_t index, const StepTable& singles) {
  const uint32_t length = kLength.of(step);
  if (step == 0 || length >= kLookupBits || kState.of(step) > kLongestLead) return 0;
  const uint32_t next = singles[(index << length) % singles.size()];
  const uint32_t end = length + kLength.of(next);
  return end - kLastSize.of(next) <= kLookupBits && end <= kLongest ? next : 0;
}

uint32_t withSecondValue(uint32_t step, uint32_t index, const StepTable& singles) {
  const uint32_t next = following(step, index, singles);
  const uint32_t size = kLastSize.of(step);
  const uint32_t gap = kState.of(next) % state::kEnded;
  if (next == 0 || size > kFirstSize.most() || gap > kGap.most()) return step;
  return next + kLength.of(step) + kState.with(kState.of(step)) + kFirstStart.with(kLength.of(step) - size) +
         kFirstSize.with(size) + kGap.with(gap);
}

uint32_t withoutValue(uint32_t step) { return step & ~kLastSize.with(kLastSize.most()); }

uint32_t overAllThatFit(uint32_t step, uint32_t index, const StepTable& singles) {
  while (const uint32_t next = following(step, index, singles)) step = withoutValue(step) + next;
  return withoutValue(step);
}

}  // namespace

StepTables::Tables::Tables(const Scan::Member& member, bool needsDetail, bool combines)
    : numbers(member.tableNumbers), hasDetail(needsDetail) {
  fillSingleSteps(dc, member.dc, true);
  fillSingleSteps(lateAc, member.ac, false);
  if (!combines) {
    ac = lateAc;
    return;
  }
  for (uint32_t index = 0; index < dc.size(); index++) {
    dc[index] = withSecondValue(dc[index], index, lateAc);
    ac[index] = (needsDetail ? withSecondValue : overAllThatFit)(lateAc[index], index, lateAc);
  }
}

StepTables::StepTables(const Frame& frame, const Scan& scan, const DetailNeeds& needsDetail)
    : combines_(frame.size.area() >= kFewestPixelsToCombine) {
  std::vector<const Tables*> slots;
  for (const Scan::Member& member : scan.members) {
    const Component& component = frame.components[member.component];
    for (int block = 0; block < component.across * component.down; block++) {
      if (slots.size() == kMostBlocksPerMcu) throw Irregular();
      machine_.dcCodes[slots.size()] = member.dc;
      machine_.acCodes[slots.size()] = member.ac;
      slots.push_back(&tablesFor(member, needsDetail[member.component]));
    }
  }
  const int count = static_cast<int>(slots.size());
  for (int slot = 0; slot < count; slot++) link(slot, *slots[slot], (slot + 1) % count, *slots[(slot + 1) % count]);
  for (const uint32_t fresh : {state::kBoundary, state::kFault}) {
    machine_.tables[fresh] = slots[0]->dc.data();
    machine_.starts[fresh] = 0;
  }
}

const StepTables::Tables& StepTables::tablesFor(const Scan::Member& member, bool needsDetail) {
  const auto found = std::ranges::find_if(tables_, [&](const Tables& tables) {
    return tables.numbers == member.tableNumbers && tables.hasDetail == needsDetail;
  });
  return found != tables_.end() ? *found : tables_.emplace_back(member, needsDetail, combines_);
}

void StepTables::link(int slot, const Tables& tables, int nextSlot, const Tables& nextTables) {
  machine_.tables[slot << state::kSlotShift] = tables.dc.data();
  machine_.starts[slot << state::kSlotShift] = kState.with(slot << state::kSlotShift);
  for (uint32_t passed = 1; passed < kBlockArea + kLongestRun; passed++) {
    const uint32_t open = slot << state::kSlotShift | passed;
    for (const uint32_t complete : {open, open | state::kEnded}) {
      machine_.tables[complete] = nextTables.dc.data();
      machine_.starts[complete] = kState.with(nextSlot << state::kSlotShift);
    }
    if (passed >= kBlockArea) continue;
    machine_.tables[open] = (passed + kLongestLead < kBlockArea ? tables.ac : tables.lateAc).data();
    machine_.starts[open] = kState.with(open);
  }
}

}  // namespace pixmill::jpeg
