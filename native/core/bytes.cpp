#include "core/bytes.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "core/block_pool.h"
#include "core/error.h"

namespace pixmill {

Buffer::Buffer(size_t size) : size_(size) {
  const Block block = takeBlock(size + kSlack);
  block_ = {block.address, Recycle{block.capacity}};
}

Buffer::Buffer(Buffer&& other) noexcept : block_(std::move(other.block_)), size_(std::exchange(other.size_, 0)) {}

Buffer& Buffer::operator=(Buffer&& other) noexcept {
  block_ = std::move(other.block_);
  size_ = std::exchange(other.size_, 0);
  return *this;
}

void Buffer::Recycle::operator()(uint8_t* block) const noexcept { returnBlock({block, capacity}); }

Buffer Buffer::zeroed(size_t size) {
  Buffer buffer(size);
  std::memset(buffer.data(), 0, size);
  return buffer;
}

void Buffer::releaseUnused() { releaseUnusedBlocks(); }

void Buffer::resize(size_t size) {
  if (!block_ || size + kSlack > block_.get_deleter().capacity) {
    Buffer larger(std::max(size, size_ * 2));
    if (size_ > 0) std::memcpy(larger.data(), data(), size_);
    *this = std::move(larger);
  }
  size_ = size;
}

void Buffer::append(ByteSpan bytes) {
  if (bytes.empty()) return;
  const size_t end = size_;
  resize(end + bytes.size());
  std::memcpy(data() + end, bytes.data(), bytes.size());
}

SharedBytes SharedBytes::copyOf(ByteSpan bytes) {
  Buffer buffer;
  buffer.append(bytes);
  return SharedBytes(std::move(buffer));
}

SharedBytes SharedBytes::slice(size_t offset, size_t length) const {
  if (offset > size() || length > size() - offset) throw truncatedError();
  SharedBytes part = *this;
  part.view_ = view_.subspan(offset, length);
  return part;
}

}  // namespace pixmill
