#pragma once

#include <map>
#include <mutex>

#include "formats/psd/file.h"
#include "picture/libvips.h"

namespace pixmill::psd {

/// The patterns that a document holds, which are looked for only once a layer asks. Safe on any thread.
class Patterns {
 public:
  explicit Patterns(const File& file) : file_(file) {}

  bool has(const std::string& id) const { return index().contains(id); }
  /// One tile, in its own colour mode and without a profile.
  VImage picture(const std::string& id, Context& context) const;

 private:
  const std::map<std::string, Extent>& index() const;

  const File& file_;
  mutable std::once_flag indexed_;
  mutable std::map<std::string, Extent> extents_;
};

}  // namespace pixmill::psd
