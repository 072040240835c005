#include "engine/quality_search.h"

#include <algorithm>
#include <string>

#include "core/error.h"

namespace pixmill {
namespace {

Error nothingFits(const QualityRange& range, uint64_t maxBytes, uint64_t smallest) {
  const bool hasFloor = range.option == "quality" && range.lowest > 1;
  return {ErrorCode::LimitExceeded,
          "it does not fit in " + std::to_string(maxBytes) + " bytes" +
              (hasFloor ? " at a quality of " + std::to_string(range.lowest) + " or more" : "") + " (the smallest is " +
              std::to_string(smallest) + "); raise `maxSize`, " + (hasFloor ? "lower `minQuality`, " : "") +
              "scale it down or choose another format"};
}

}  // namespace

QualitySearch searchQuality(const QualityRange& range, uint64_t maxBytes, std::span<const uint64_t> sizes) {
  QualitySearch search;
  int lowest = range.lowest;
  int highest = range.highest;
  for (size_t attempt = 1; lowest <= highest; attempt++) {
    const int setting = (lowest + highest + 1) / 2;
    if (attempt == sizes.size()) return {setting, search.best, search.setting};
    if (sizes[attempt] > maxBytes) {
      highest = setting - 1;
    } else {
      search = {std::nullopt, attempt, setting};
      lowest = setting + 1;
    }
  }
  if (search.best == 0) throw nothingFits(range, maxBytes, std::ranges::min(sizes));
  return search;
}

}  // namespace pixmill
