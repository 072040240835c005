#include "formats/gif/gif_encoder.h"

#include "formats/animation/changes.h"
#include "formats/gif/block_writer.h"
#include "formats/palette/ditherer.h"

namespace pixmill::gif {
namespace {

/// Browsers show a frame for 100 ms if its delay is shorter than this.
constexpr int kShortestDelay = 20;
constexpr int kLongestDelay = 655'350;

palette::Settings settingsFrom(const Value& options) {
  return {.colours = 1 << std::clamp(options["paletteBits"].integer(8), 1, 8),
          .effort = options["effort"].integer(7),
          .dither = options["dither"].number(1)};
}

/// A pixel of a GIF is either solid or clear. True if any is clear.
bool hardenAlpha(Plane& frame) {
  const RgbaView pixels = RgbaView::of(frame);
  PackedRgba all = UINT32_MAX;
  for (int y = 0; y < pixels.size.height; y++) {
    uint8_t* const row = frame.row(y);
    for (int x = 0; x < pixels.size.width; x++) {
      const PackedRgba colour = pixels.at(x, y);
      all &= colour;
      setPixel(row, x, alphaOf(colour) >= 128 ? colour | 0xff000000 : 0);
    }
  }
  return alphaOf(all) < 128;
}

/// Around the pixels that are solid in `before` and clear in `after`, which no frame can draw.
Rect vanishingArea(const RgbaView& before, const RgbaView& after) {
  Rect area;
  for (int y = 0; y < after.size.height; y++) {
    for (int x = 0; x < after.size.width; x++) {
      if (after.at(x, y) == 0 && before.at(x, y) != 0) area = enclosing(area, {x, y, 1, 1});
    }
  }
  return area;
}

bool usesIndexZero(const Plane& indices) {
  for (int y = 0; y < indices.size().height; y++) {
    if (std::memchr(indices.row(y), 0, indices.size().width) != nullptr) return true;
  }
  return false;
}

}  // namespace

Encoder::Encoder(const Value& options, int frameCount, int plays, Target& target, Context& context)
    : settings_(settingsFrom(options)),
      isInterlaced_(options["progressive"].flag()),
      isAnimation_(frameCount > 1),
      plays_(isAnimation_ ? plays : 1),
      target_(target),
      context_(context),
      palettes_(settings_, isAnimation_) {}

void Encoder::add(Plane frame, int delay) {
  const bool hasClear = hardenAlpha(frame);
  if (pending_) {
    const Rect vanishing = hasClear ? vanishingArea(RgbaView::of(*pending_), RgbaView::of(frame)) : Rect{};
    writePending(std::move(*pending_), vanishing);
  }
  pending_ = std::move(frame);
  pendingDelay_ = delay;
}

void Encoder::finish(std::span<const TextEntry> comments) {
  if (pending_) writePending(std::move(*pending_), {});
  for (const TextEntry& comment : comments) writeComment(comment.text, target_);
  writeEnd(target_);
}

void Encoder::writePending(Plane frame, const Rect& vanishing) {
  const Size size = frame.size();
  const bool isFirst = given_.size().empty();
  const bool isCleared = !vanishing.empty();
  Rect area{0, 0, size.width, size.height};
  if (!isFirst) {
    area = enclosing(changedArea({given_.row(0), given_.stride()}, {frame.row(0), frame.stride()}, size, 4), vanishing);
    if (area.empty()) area = {0, 0, 1, 1};
  }

  // Leaving pixels out takes a place in the palette, so it is not done where that would cost a colour that counts.
  RgbaView pixels = RgbaView::of(frame).cropped(area);
  Plane changes;
  if (!isFirst && settings_.colours > FramePalettes::kFewColours) {
    changes = changesIn(frame, area);
    const auto fits = [&](const RgbaView& view) { return palette::coloursIn(view, settings_.colours).has_value(); };
    if (!palettes_.isLossless() || fits(RgbaView::of(changes)) || !fits(pixels)) pixels = RgbaView::of(changes);
  }

  // Some decoders clear to the background colour unless the frame has a clear index.
  const FramePalettes::Choice choice = palettes_.choose(pixels, isCleared, context_);
  const palette::Colours& colours = choice.map->colours();
  palette::Dithering dithering{settings_.dither, choice.error};
  if (!isFirst && colours[0] == 0) dithering.beneath = RgbaView::of(shown_).cropped(area);
  const Plane indices = palette::indicesOf(pixels, *choice.map, dithering, context_);

  if (isFirst) writeStart(size, colours, plays_, target_);
  const GifFrame control{.area = area,
                         .isInterlaced = isInterlaced_,
                         .disposal = isCleared ? GifDisposal::Clear : GifDisposal::Keep,
                         .delay = storedDelay(pendingDelay_),
                         .transparentIndex = colours[0] == 0 && (isCleared || usesIndexZero(indices)) ? 0 : -1};
  writeFrame(control, indices, colours, choice.isLocal, target_, context_);
  if (!isAnimation_) return;

  if (isFirst) clearPixels(shown_ = Plane(size, 4), area);
  given_ = std::move(frame);
  if (!isCleared) return show(area, indices, colours);
  clearPixels(given_, area);
  clearPixels(shown_, area);
}

Plane Encoder::changesIn(const Plane& frame, const Rect& area) const {
  const RgbaView before = RgbaView::of(given_).cropped(area);
  const RgbaView after = RgbaView::of(frame).cropped(area);
  Plane changes(area.size(), 4);
  for (int y = 0; y < area.height; y++) {
    uint8_t* const row = changes.row(y);
    for (int x = 0; x < area.width; x++) setPixel(row, x, after.at(x, y) == before.at(x, y) ? 0 : after.at(x, y));
  }
  return changes;
}

void Encoder::show(const Rect& area, const Plane& indices, const palette::Colours& colours) {
  for (int y = 0; y < area.height; y++) {
    for (int x = 0; x < area.width; x++) {
      const PackedRgba colour = colours[indices.row(y)[x]];
      if (colour != 0) setPixel(shown_.row(area.y + y), area.x + x, colour);
    }
  }
}

/// What rounding takes from one frame goes to the next, so that the whole keeps its length.
int Encoder::storedDelay(int delay) {
  if (delay <= 10) return (std::max(delay, 0) + 5) / 10 * 10;
  if (delay > kLongestDelay) {
    context_.warn("a GIF shows a frame for at most 655 seconds, so a longer delay was cut");
    return kLongestDelay;
  }
  const int stored = std::clamp((delay + lag_ + 5) / 10 * 10, kShortestDelay, kLongestDelay);
  lag_ += delay - stored;
  if (lag_ < -kShortestDelay) {
    context_.warn("a GIF plays at most 50 frames a second, so this one is slower than its source");
    lag_ = -kShortestDelay;
  }
  return stored;
}

}  // namespace pixmill::gif
