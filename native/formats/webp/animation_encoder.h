#pragma once

#include "formats/webp/patches.h"

namespace pixmill::webp {

/// Takes whole RGBA frames of one size, and writes only what changed. It holds a few frames, however many there are.
class AnimationEncoder {
 public:
  AnimationEncoder(const EncodeOptions& options, FileWriter& writer, Context& context);

  /// `delay` is in milliseconds.
  void add(const Plane& frame, int delay);
  /// Writes the frames that wait.
  void flush();

 private:
  EncodeOptions options_;
  FileWriter& writer_;
  Context& context_;
  PatchMaker patches_;
  /// Frames wait until there are enough to fill the lanes of the encoder. One without an area has no image.
  std::vector<Placing> placings_;
  std::vector<Image> images_;
  int64_t waitingPixels_ = 0;
};

}  // namespace pixmill::webp
