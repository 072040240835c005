#include "ops/answer.h"

namespace pixmill {

VImage answer(std::initializer_list<int32_t> numbers) {
  const ByteSpan bytes(reinterpret_cast<const uint8_t*>(numbers.begin()), numbers.size() * sizeof(int32_t));
  return pictureFrom(SharedBytes::copyOf(bytes), {static_cast<int>(numbers.size()), 1}, 4, VIPS_FORMAT_UCHAR);
}

}  // namespace pixmill
