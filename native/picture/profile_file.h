#pragma once

#include <string>

#include "core/bytes.h"

namespace pixmill {

/// A colour profile as a temporary file, because libvips takes a destination profile only by name.
/// libvips reads it while the operation is built, so it may go before any pixel is computed.
class ProfileFile {
 public:
  explicit ProfileFile(ByteSpan profile);
  ProfileFile(const ProfileFile&) = delete;
  ProfileFile& operator=(const ProfileFile&) = delete;
  ~ProfileFile();

  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

}  // namespace pixmill
