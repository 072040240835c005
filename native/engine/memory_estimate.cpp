#include "engine/memory_estimate.h"

#include <algorithm>

namespace pixmill {

uint64_t estimateMemory(const Job& job, Inputs& inputs) {
  // A picture that only goes into resizes streams through them; any other may be held whole.
  std::vector<bool> isHeld(job.nodes.size());
  for (const Node& node : job.nodes) {
    for (const int input : node.inputs)
      isHeld[input] = isHeld[input] || node.op != "resize" || job.nodes[input].op != "load";
  }
  for (const Output& output : job.outputs) {
    for (const int page : output.pages) isHeld[page] = true;
  }
  uint64_t largestArea = 0;
  for (size_t i = 0; i < job.nodes.size(); i++) {
    if (isHeld[i]) largestArea = std::max<uint64_t>(largestArea, job.nodes[i].size.area());
  }

  // One picture being read and one being made, of four channels each.
  constexpr uint64_t kBytesPerPixel = 8;
  if (job.sources.empty()) return largestArea * kBytesPerPixel;
  const Input first = inputs.at(0);
  const uint64_t bytesPerSample = first.header().depth > 8 ? 2 : 1;
  return largestArea * kBytesPerPixel * bytesPerSample + first.header().decodeBytes + first.source.size();
}

}  // namespace pixmill
