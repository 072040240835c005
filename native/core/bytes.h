#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

namespace pixmill {

using ByteSpan = std::span<const uint8_t>;
using MutableByteSpan = std::span<uint8_t>;

inline ByteSpan bytesOf(std::string_view text) { return {reinterpret_cast<const uint8_t*>(text.data()), text.size()}; }
inline std::string_view textOf(ByteSpan bytes) { return {reinterpret_cast<const char*>(bytes.data()), bytes.size()}; }

/// Uninitialised memory, aligned for SIMD. Large blocks are reused, so a batch pays for page faults once.
class Buffer {
 public:
  /// Bytes past `size()` that a kernel may read or overwrite.
  static constexpr size_t kSlack = 64;

  Buffer() = default;
  explicit Buffer(size_t size);
  Buffer(Buffer&& other) noexcept;
  Buffer& operator=(Buffer&& other) noexcept;
  ~Buffer() = default;

  static Buffer zeroed(size_t size);
  /// Gives the blocks kept for reuse back to the system.
  static void releaseUnused();

  uint8_t* data() { return block_.get(); }
  const uint8_t* data() const { return block_.get(); }
  size_t size() const { return size_; }
  MutableByteSpan span() { return {data(), size_}; }
  ByteSpan span() const { return {data(), size_}; }
  /// Keeps the contents; growth is geometric and leaves the new bytes uninitialised.
  void resize(size_t size);
  void append(ByteSpan bytes);

 private:
  struct Recycle {
    size_t capacity;
    void operator()(uint8_t* block) const noexcept;
  };
  std::unique_ptr<uint8_t, Recycle> block_{nullptr, Recycle{0}};
  size_t size_ = 0;
};

/// Immutable bytes that are cheap to copy and to slice. `Buffer::kSlack` bytes past the end are readable.
class SharedBytes {
 public:
  SharedBytes() = default;
  explicit SharedBytes(Buffer buffer)
      : owner_(std::make_shared<const Buffer>(std::move(buffer))), view_(owner_->span()) {}

  static SharedBytes copyOf(ByteSpan bytes);

  const uint8_t* data() const { return view_.data(); }
  size_t size() const { return view_.size(); }
  bool empty() const { return view_.empty(); }
  ByteSpan span() const { return view_; }
  /// Throws `truncated` when the range is not inside.
  SharedBytes slice(size_t offset, size_t length) const;

 private:
  std::shared_ptr<const Buffer> owner_;
  ByteSpan view_;
};

}  // namespace pixmill
