#pragma once

#include <map>
#include <mutex>

#include "formats/psd/file.h"
#include "picture/libvips.h"

namespace pixmill::psd {

/// The files inside a document's smart objects, which are looked for only once a layer asks. Safe on any thread.
class PlacedFiles {
 public:
  explicit PlacedFiles(const File& file) : file_(file) {}

  /// Whether the file is embedded, and begins as a picture that the engine reads.
  bool canOpen(const std::string& id) const;
  /// Its picture, at `wanted` if it is a drawing. Null when it has no flat picture to give.
  VImage picture(const std::string& id, Size wanted, Context& context) const;

 private:
  const std::map<std::string, Extent>& index() const;

  const File& file_;
  mutable std::once_flag indexed_;
  mutable std::map<std::string, Extent> extents_;
};

}  // namespace pixmill::psd
