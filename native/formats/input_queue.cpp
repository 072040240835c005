#include "formats/input_queue.h"

#include <algorithm>
#include <cstring>

#include "core/error.h"

namespace pixmill {

void InputQueue::append(ByteSpan bytes) {
  const auto skipped = static_cast<size_t>(std::min<uint64_t>(owed_, bytes.size()));
  owed_ -= skipped;
  // Moving the rest only once as much has been consumed keeps the cost linear, however small the chunks.
  const ByteSpan rest = pending();
  if (start_ > 0 && start_ >= rest.size()) {
    std::memmove(buffer_.data(), rest.data(), rest.size());
    buffer_.resize(rest.size());
    start_ = 0;
  }
  buffer_.append(bytes.subspan(skipped));
}

bool InputQueue::has(uint64_t count) const {
  if (owed_ == 0 && count <= pending().size()) return true;
  if (ended_) throw truncatedError();
  return false;
}

ByteSpan InputQueue::take(size_t count) {
  if (count > pending().size()) throw truncatedError();
  const ByteSpan taken = pending().first(count);
  skip(count);
  return taken;
}

void InputQueue::skip(uint64_t count) {
  const auto here = static_cast<size_t>(std::min<uint64_t>(count, pending().size()));
  start_ += here;
  owed_ += count - here;
  position_ += count;
}

}  // namespace pixmill
