#include "engine/memory_estimate.h"

#include <algorithm>
#include <functional>
#include <numeric>

namespace pixmill {

uint64_t estimateMemory(const Job& job, const Plan& plan, int lanes, Inputs& inputs) {
  uint64_t shared = 0;
  std::vector<uint64_t> areas;
  for (const Step& step : plan.steps()) {
    // A decode streams into its views.
    if (step.readers.empty() || step.action == Step::Action::Decode) continue;
    areas.push_back(step.size.area());
    if (step.readers.size() > 1 && step.action != Step::Action::DecodeLayer) shared += step.size.area();
  }
  if (areas.empty()) return 0;
  // Each lane may hold one picture that it reads and one that it makes.
  const auto last = areas.begin() + std::min<ptrdiff_t>(lanes, std::ssize(areas));
  std::ranges::partial_sort(areas, last, std::greater());
  constexpr uint64_t kChannels = 4;
  const uint64_t samples = (shared + 2 * std::accumulate(areas.begin(), last, uint64_t{0})) * kChannels;
  if (job.sources.empty()) return samples;
  const Input first = inputs.at(0);
  return samples * (first.header().depth > 8 ? 2 : 1) + first.header().decodeBytes + first.source.size();
}

}  // namespace pixmill
