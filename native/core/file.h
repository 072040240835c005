#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "core/bytes.h"

namespace pixmill {

struct FileStatus {
  uint64_t size = 0;
  uint64_t device = 0;
  uint64_t inode = 0;
  double modifiedMs = 0;

  bool operator==(const FileStatus&) const = default;
};

/// An open file, and the only place that makes file system calls. Paths are UTF-8.
class File {
 public:
  static File openForReading(const std::string& path);
  /// Creates missing folders too. Empty when the name is taken. If there is a file at `model`, the new one has its
  /// owner, mode and extended attributes, and is at no moment open to more users.
  static std::optional<File> createNew(const std::string& path, const std::string& model);
  /// Without `replace`, an existing `to` is an `output-exists` error.
  static void rename(const std::string& from, const std::string& to, bool replace);
  static void remove(const std::string& path) noexcept;
  /// Makes the renames inside a folder durable.
  static void syncFolder(const std::string& path);

  File(File&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)), status_(other.status_) {}
  File& operator=(File&&) = delete;
  ~File();

  /// As it was when the file was opened for reading.
  const FileStatus& status() const { return status_; }
  /// Short only at the end of the file.
  size_t readAt(uint64_t offset, MutableByteSpan into) const;
  void writeAt(uint64_t offset, ByteSpan bytes) const;
  void setModified(double milliseconds) const;
  void sync() const;
  /// Reports the write errors that some file systems keep until now.
  void close();

 private:
  explicit File(int descriptor) : descriptor_(descriptor) {}

  int descriptor_;
  FileStatus status_;
};

}  // namespace pixmill
