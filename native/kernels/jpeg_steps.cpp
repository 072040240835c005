#include "kernels/jpeg_steps.h"

#include <algorithm>

namespace pixmill::jpeg {
namespace {

constexpr uint32_t kMarkerBits = 16;

/// Where no code matches: over the padding and the marker if one is here, else over a byte.
Token overNonCode(const ScanWindow& window, Cursor cursor, bool isBetweenMcus) {
  const uint32_t position = cursor.position;
  const auto marker = std::ranges::partition_point(
      window.markers, [&](uint32_t offset) { return offset * 8 + kMarkerBits <= position; });
  if (marker == window.markers.end() || *marker * 8 >= position + 8) {
    return {0, step::kLength.with(8) | step::kState.with(state::kFault)};
  }
  const bool isRegular = isBetweenMcus && *marker * 8 >= position;
  return {window.markersBefore + static_cast<uint32_t>(marker - window.markers.begin()),
          step::kLength.with(*marker * 8 + kMarkerBits - position) |
              step::kState.with(isRegular ? state::kBoundary : state::kFault)};
}

}  // namespace

Token lookUp(const StepMachine& machine, const ScanWindow& window, Cursor cursor) {
  const auto bits = static_cast<uint32_t>(bitsAt(window.bytes + cursor.position / 8) << cursor.position % 8 >> 32);
  return {bits, machine.starts[cursor.state] + machine.tables[cursor.state][bits >> (32 - step::kLookupBits)]};
}

Token stepAt(const StepMachine& machine, const ScanWindow& window, Cursor cursor) {
  const auto [bits, start] = lookUp(machine, window, cursor);
  if (step::kLength.of(start) != 0) return {bits, start};
  const uint32_t slot = step::kState.of(start) >> state::kSlotShift;
  const bool isDc = step::kState.of(start) % kBlockArea == 0;
  const HuffmanCode& code = isDc ? machine.dcCodes[slot] : machine.acCodes[slot];
  const bool isLong = bits >> 16 >= code.limits[step::kLookupBits];
  const uint32_t step = step::over(code.match(bits >> 16, isLong ? step::kLookupBits + 1 : 1), isDc);
  return step == 0 ? overNonCode(window, cursor, start == 0) : Token{bits, step + start};
}

}  // namespace pixmill::jpeg
