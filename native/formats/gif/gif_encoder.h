#pragma once

#include <optional>

#include "core/target.h"
#include "core/value.h"
#include "formats/gif/frame_palettes.h"
#include "metadata/metadata.h"

namespace pixmill::gif {

/// Takes whole RGBA frames of one size, and writes only what changed. It holds four frames, however many there are.
class Encoder {
 public:
  /// `options` are the format's save options, and `plays` is 0 for ever.
  Encoder(const Value& options, int frameCount, int plays, Target& target, Context& context);

  /// See `FramePalettes::measureBy`.
  void measureBy(const palette::Colours& sourcePalette) { palettes_.measureBy(sourcePalette); }
  /// `delay` is in milliseconds.
  void add(Plane frame, int delay);
  void finish(std::span<const TextEntry> comments);

 private:
  void writePending(Plane frame, const Rect& vanishing);
  Plane changesIn(const Plane& frame, const Rect& area) const;
  void show(const Rect& area, const Plane& indices, const palette::Colours& colours);
  int storedDelay(int delay);

  palette::Settings settings_;
  bool isInterlaced_;
  bool isAnimation_;
  int plays_;
  Target& target_;
  Context& context_;
  FramePalettes palettes_;
  /// A frame waits for the next, which may need it to be cleared away.
  std::optional<Plane> pending_;
  int pendingDelay_ = 0;
  /// The screen before the pending frame: as it was given, and as a decoder has it. Empty before the first.
  Plane given_;
  Plane shown_;
  /// The milliseconds by which the delays that were written fall short of those given.
  int lag_ = 0;
};

}  // namespace pixmill::gif
