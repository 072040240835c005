#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "core/bytes.h"
#include "core/file.h"

namespace pixmill {

/// The bytes of one input, from a file or from memory. Cheap to copy, and safe to read from several threads.
/// Files are read, never mapped: a mapped file that shrinks would kill the process.
class Source {
 public:
  explicit Source(SharedBytes bytes) : size_(bytes.size()), head_(std::move(bytes)) {}
  static Source open(const std::string& path);

  uint64_t size() const { return size_; }
  /// The first bytes, already in memory: all of a small file, at least 4096 of a larger one.
  ByteSpan head() const { return head_.span(); }
  /// Fills as much of `into` as the input holds from `offset` on, and returns the count.
  size_t read(uint64_t offset, MutableByteSpan into) const;
  /// Throws `truncated` when the range is not inside the input. Copies nothing that is in memory already.
  SharedBytes slice(uint64_t offset, uint64_t length) const;
  SharedBytes all() const { return slice(0, size_); }
  /// Null for an input in memory.
  const File* file() const { return file_.get(); }

 private:
  uint64_t size_;
  SharedBytes head_;
  std::shared_ptr<const File> file_;
};

}  // namespace pixmill
