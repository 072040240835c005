#include "core/block_pool.h"

#include <array>
#include <mutex>
#include <new>

#ifndef _WIN32
#include <sys/mman.h>
#endif

namespace pixmill {
namespace {

constexpr std::align_val_t kAlignment{64};
constexpr size_t kGranule = size_t{64} << 10;
constexpr size_t kMostKeptBytes = size_t{48} << 20;

#if defined(PIXMILL_SANITIZED)
// A sanitizer sees only blocks that come from malloc and go back to it.
constexpr size_t kLarge = SIZE_MAX;
#else
constexpr size_t kLarge = size_t{128} << 10;
#endif

size_t roundedUp(size_t size, size_t unit) { return (size + unit - 1) / unit * unit; }

#ifndef _WIN32
uint8_t* mapPages(size_t size) {
  void* address = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (address == MAP_FAILED) throw std::bad_alloc();
  return static_cast<uint8_t*>(address);
}
#endif

#ifdef MADV_HUGEPAGE
constexpr size_t kHugePage = size_t{2} << 20;

// One fault in place of 512, which for a new buffer take longer than filling it does.
Block mapHugePages(size_t size) {
  const size_t capacity = roundedUp(size, kHugePage);
  uint8_t* mapped = mapPages(capacity + kHugePage);
  const auto position = reinterpret_cast<uintptr_t>(mapped);
  const size_t before = roundedUp(position, kHugePage) - position;
  if (before > 0) munmap(mapped, before);
  munmap(mapped + before + capacity, kHugePage - before);
  madvise(mapped + before, capacity, MADV_HUGEPAGE);
  return {mapped + before, capacity};
}
#endif

// Large blocks bypass malloc, whose arenas fragment under pixel buffers of mixed sizes.
Block mapBlock(size_t size) {
#ifdef MADV_HUGEPAGE
  if (size >= kHugePage / 2) return mapHugePages(size);
#endif
  const size_t capacity = roundedUp(size, kGranule);
#ifdef _WIN32
  return {static_cast<uint8_t*>(::operator new(capacity, kAlignment)), capacity};
#else
  return {mapPages(capacity), capacity};
#endif
}

void unmapBlock(Block block) {
#ifdef _WIN32
  ::operator delete(block.address, kAlignment);
#else
  munmap(block.address, block.capacity);
#endif
}

/// Unused large blocks, oldest first.
class KeptBlocks {
 public:
  Block takeBestFit(size_t size) {
    const std::lock_guard lock(mutex_);
    size_t best = count_;
    for (size_t i = 0; i < count_; i++) {
      const size_t capacity = blocks_[i].capacity;
      if (capacity >= size && capacity / 4 <= size && (best == count_ || capacity < blocks_[best].capacity)) best = i;
    }
    return best == count_ ? Block{} : remove(best);
  }

  void keep(Block block) {
    if (block.capacity > kMostKeptBytes) return unmapBlock(block);
    const std::lock_guard lock(mutex_);
    while (count_ == blocks_.size() || bytes_ + block.capacity > kMostKeptBytes) unmapBlock(remove(0));
    blocks_[count_++] = block;
    bytes_ += block.capacity;
  }

  void clear() {
    const std::lock_guard lock(mutex_);
    while (count_ > 0) unmapBlock(remove(count_ - 1));
  }

 private:
  Block remove(size_t index) {
    const Block block = blocks_[index];
    for (size_t i = index + 1; i < count_; i++) blocks_[i - 1] = blocks_[i];
    count_--;
    bytes_ -= block.capacity;
    return block;
  }

  std::mutex mutex_;
  std::array<Block, 64> blocks_{};
  size_t count_ = 0;
  size_t bytes_ = 0;
};

KeptBlocks& keptBlocks() {
  static KeptBlocks blocks;
  return blocks;
}

}  // namespace

Block takeBlock(size_t size) {
  if (size < kLarge) return {static_cast<uint8_t*>(::operator new(size, kAlignment)), size};
  const Block kept = keptBlocks().takeBestFit(size);
  return kept.address != nullptr ? kept : mapBlock(size);
}

void returnBlock(Block block) noexcept {
  if (block.capacity < kLarge) return ::operator delete(block.address, kAlignment);
  keptBlocks().keep(block);
}

void releaseUnusedBlocks() { keptBlocks().clear(); }

}  // namespace pixmill
