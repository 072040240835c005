#pragma once

#include <cstddef>
#include <cstdint>

namespace pixmill {

/// The allocator beneath `Buffer`, which is the only owner of a block.
struct Block {
  uint8_t* address;
  size_t capacity;
};

Block takeBlock(size_t size);
void returnBlock(Block block) noexcept;
void releaseUnusedBlocks();

}  // namespace pixmill
