#pragma once

#include "core/context.h"
#include "formats/aseprite/sprite.h"

namespace pixmill::aseprite {

/// Makes the pixels of one frame, as tightly packed RGBA.
class FramePainter {
 public:
  FramePainter(const Source& source, const Sprite& sprite, const Frame& frame, Context& context)
      : source_(source), sprite_(sprite), frame_(frame), context_(context) {}

  /// All visible layers, at the sprite's size.
  Buffer picture() const { return pictureOf(sprite_.topLevel, 1); }
  /// One layer's cel, at its own size and without its opacity.
  Buffer celOf(int layer) const;

 private:
  Buffer pictureOf(const std::vector<int>& layers, int depth) const;
  void collect(const std::vector<int>& layers, std::vector<int>& shown) const;
  void paint(const Buffer& pixels, const Rect& bounds, int mode, int opacity, Buffer& canvas) const;
  Buffer rgbaOf(ByteSpan stored, const Layer& layer) const;
  Buffer tilemapOf(const Cel& cel, const Layer& layer) const;
  Buffer unpacked(const layered::Extent& data, uint64_t size) const;

  const Source& source_;
  const Sprite& sprite_;
  const Frame& frame_;
  Context& context_;
};

/// False for a tilemap whose tiles are in another file.
bool isDrawable(const Sprite& sprite, const Layer& layer, const Cel& cel);

}  // namespace pixmill::aseprite
