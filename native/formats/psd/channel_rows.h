#pragma once

#include <vector>

#include "formats/psd/file.h"

namespace pixmill::psd {

inline size_t rowBytesOf(int width, int depth) { return (static_cast<size_t>(width) * depth + 7) / 8; }

/// One stored channel. Raw and run-length rows stay in the file until they are read; ZIP is unpacked at once.
class ChannelRows {
 public:
  /// A channel without data reads as zeros.
  ChannelRows(const File& file, Size size);

  static ChannelRows ofLayer(const File& file, const Extent& data, Size size);
  /// Every channel of the flat picture.
  static std::vector<ChannelRows> ofMerged(const File& file);

  size_t rowBytes() const { return rowBytes_; }
  /// Tightly packed, big-endian. May overwrite `Buffer::kSlack` bytes past them. Safe on any thread.
  void read(int top, int count, uint8_t* rows) const;

 private:
  static std::vector<ChannelRows> inSequence(const File& file, const Extent& data, Size size, int count);

  Source source_;
  size_t rowBytes_;
  bool isRle_ = false;
  /// Where in `source_` each row starts, and the last one ends.
  std::vector<uint64_t> starts_;
};

}  // namespace pixmill::psd
