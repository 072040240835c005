#include "kernels/nearest_colour.h"

#include <algorithm>

namespace pixmill {
namespace {

uint8_t nearest(const ColourTable& table, ColourPoint colour) {
  int32_t least = INT32_MAX;
  for (int i = 0; i < table.count; i++) {
    const int32_t product = table.pairs[0][i * 2] * colour[0] + table.pairs[0][i * 2 + 1] * colour[1] +
                            table.pairs[1][i * 2] * colour[2] + table.pairs[1][i * 2 + 1] * colour[3];
    least = std::min(least, table.keys[i] + product * ColourTable::kQueryScale);
  }
  return static_cast<uint8_t>(least);
}

}  // namespace

PIXMILL_PORTABLE_KERNELS(NearestColourKernels, .nearest = nearest)

}  // namespace pixmill
