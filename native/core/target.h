#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/bytes.h"
#include "core/file.h"
#include "core/source.h"

namespace pixmill {

/// Where an encoder puts its bytes, in chunks of any size. Small outputs stay in memory and cost one write.
/// With a path, the bytes go to a temporary file beside it, and only `commit` makes them appear.
class Target {
 public:
  struct Placement {
    bool replace = false;
    /// Where an existing file is moved first.
    std::string moveExistingTo;
    std::optional<double> modifiedMs;
    bool sync = false;
  };

  /// Collects the bytes in memory.
  Target() = default;
  /// An empty path does the same.
  explicit Target(std::string path) : path_(std::move(path)) {}
  Target(const Target&) = delete;
  Target& operator=(const Target&) = delete;
  ~Target();

  uint64_t size() const { return flushed_ + pending_.size(); }
  void write(ByteSpan bytes) { writeAt(size(), bytes); }
  /// For formats that go back to fill in an offset. A gap is filled with zeros.
  void writeAt(uint64_t offset, ByteSpan bytes);
  size_t readAt(uint64_t offset, MutableByteSpan into);
  /// All that has been written, to be read as an input. Let it go before `commit`.
  Source contents();

  /// Only for a target with a path.
  void commit(const Placement& placement);
  /// Only for a target in memory.
  SharedBytes take() { return SharedBytes(std::move(pending_)); }

 private:
  const File& flush();

  std::string path_;
  std::string temporaryPath_;
  std::optional<File> file_;
  uint64_t flushed_ = 0;
  Buffer pending_;
};

}  // namespace pixmill
