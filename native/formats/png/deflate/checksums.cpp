#include "formats/png/deflate/checksums.h"

#include <libdeflate.h>
#include <zlib.h>

namespace pixmill::png {

// libdeflate takes a null pointer, which an empty span may have, as a request for the initial value.

uint32_t crcOf(ByteSpan bytes, uint32_t before) {
  if (bytes.empty()) return before;
  return libdeflate_crc32(before, bytes.data(), bytes.size());
}

uint32_t adlerOf(ByteSpan bytes, uint32_t before) {
  if (bytes.empty()) return before;
  return libdeflate_adler32(before, bytes.data(), bytes.size());
}

uint32_t joinedAdler(uint32_t first, uint32_t second, uint64_t secondLength) {
  constexpr uint64_t kModulus = 65521;
  return static_cast<uint32_t>(adler32_combine(first, second, static_cast<z_off_t>(secondLength % kModulus)));
}

}  // namespace pixmill::png
