#include "formats/png/band.h"

#include <cstring>

namespace pixmill::png {

Buffer Band::filtered(PngFilter filter) const {
  Buffer rows(filteredBytes());
  for (int y = 0; y < count; y++) {
    // A repeated row becomes zeros, the cheapest run there is.
    const PngFilter chosen = std::memcmp(row(y), row(y - 1), length) == 0 ? PngFilter::Up : filter;
    uint8_t* out = rows.data() + (length + 1) * y;
    out[0] = static_cast<uint8_t>(chosen);
    kernels<PngFilterKernels>().filter(chosen, row(y), row(y - 1), length, step, out + 1);
  }
  // The matcher hashes a few bytes past the end, and its choices must not depend on what happens to be there.
  std::memset(rows.data() + rows.size(), 0, Buffer::kSlack);
  return rows;
}

}  // namespace pixmill::png
