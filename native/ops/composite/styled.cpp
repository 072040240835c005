// A layer with effects is painted twice over its backdrop: as the picture would be just outside its shape, and just
// inside. Its shape then chooses between the two, and its opacity fades the whole.
#include <algorithm>
#include <cstring>

#include "ops/composite/formulas.h"
#include "ops/composite/painter.h"
#include "ops/composite/rows.h"

namespace pixmill::composite {

using Stage = Effect::Stage;

/// Most of a layer is clear or solid, and beyond the reach of its effects. Only the rest is worked out in floats.
void Painter::paintLoneStyled(const Style& style, const Rect& row, uint8_t* output) {
  constexpr int kStretch = 16;
  const Entry& entry = stack_.entries[0];
  const Rect all = entry.bounds.intersect(row);
  const auto workAt = [&](int x) { return workFor(entry, style, all.intersect({x, y_, kStretch, 1})); };
  for (int x = all.x, end = all.x + all.width; x < end;) {
    const Work work = workAt(x);
    int next = x + kStretch;
    while (next < end && workAt(next) == work) next += kStretch;
    const Rect stretch = all.intersect({x, y_, next - x, 1});
    uint8_t* out = output + (x - row.x) * output_.pixelBytes();
    if (work == Work::Copy) std::memcpy(out, samplesAt(entry.pixels, x), stretch.width * output_.pixelBytes());
    if (work == Work::Paint) paintFloats(stack_.entries, stretch, out);
    x = next;
  }
}

Painter::Work Painter::workFor(const Entry& entry, const Style& style, const Rect& stretch) const {
  const Rect own = style.bounds.intersect(stretch);
  uint8_t anyAlpha = 0;
  uint8_t allAlpha = own == stretch ? 255 : 0;
  const uint8_t* alpha = own.empty() ? nullptr : samplesAt(entry.pixels, own.x) + output_.bands - 1;
  for (int i = 0; i < own.width; i++) {
    anyAlpha |= alpha[static_cast<ptrdiff_t>(i) * output_.bands];
    allAlpha &= alpha[static_cast<ptrdiff_t>(i) * output_.bands];
  }
  const bool isPlain =
      entry.opacity >= 1 && entry.mask < 0 && entry.clipped.empty() && entry.blender->traits().isSourceOver;
  if (anyAlpha != 0 && (allAlpha != 255 || !isPlain)) return Work::Paint;
  for (const Effect& effect : style.effects) {
    const Rect part = effect.bounds.intersect(stretch);
    if (part.empty() || !(anyAlpha == 0 ? effect.showsOutside : effect.showsInside)) continue;
    if (effect.coverage < 0) return Work::Paint;
    const size_t bands = stack_.placements[effect.coverage].layout.bands;
    const uint8_t* coverage = samplesAt(effect.coverage, part.x) + effect.band;
    uint8_t any = 0;
    for (int i = 0; i < part.width; i++) any |= coverage[i * bands];
    if (any != 0) return Work::Paint;
  }
  return anyAlpha == 0 ? Work::Nothing : Work::Copy;
}

void Painter::paintStyled(const Entry& entry, const Style& style, const Rect& part, const Surface& surface,
                          size_t depth) {
  Scratch& scratch = scratchAt(depth);
  const std::span<Pixel> backdrop = surface.run.at(part);
  const Light light = entry.blender->traits().light;
  const Rect own = style.bounds.intersect(part);
  const std::span<float> mask = maskOf(entry, part, {}, depth);
  const bool fades = entry.opacity < 1 || surface.clip != nullptr || (style.maskHides && entry.mask >= 0);
  const Run outside{fades ? copyOf(backdrop, scratch.outside) : backdrop, part.x};
  convert(outside.pixels, stack_.light, light);

  const std::span<float> shape = firstOf(scratch.shape, part.width);
  std::ranges::fill(shape, 0.0F);
  Run layer{{}, part.x};
  Run inside{{}, part.x};
  if (!own.empty()) {
    layer = contentOf(entry, own, light, depth);
    takeShape(style, layer, shape.subspan(own.x - part.x, own.width));
    for (size_t i = 0; i < shape.size() && !style.maskHides && entry.mask >= 0; i++) shape[i] *= mask[i];
    inside = {copyOf(outside.at(own), scratch.inside), own.x};
  }
  const Shape seen{shape, part.x};
  paintEffects(style, Stage::Beneath, {outside, inside}, seen, depth);
  const Sides beneath{{style.hasStroke ? copyOf(outside.pixels, scratch.beneathOutside) : std::span<Pixel>(), part.x},
                      {style.hasStroke ? copyOf(inside.pixels, scratch.beneathInside) : std::span<Pixel>(), inside.x}};
  if (!own.empty()) paintInterior(entry, style, layer, inside, seen, surface, depth);
  paintEffects(style, Stage::Above, {outside, inside}, seen, depth, &beneath);

  for (int i = 0; i < own.width; i++) {
    const size_t at = own.x - part.x + i;
    if (shape[at] > 0)
      outside.pixels[at] = fadedWithGamma(outside.pixels[at], inside.pixels[i], shape[at], entry.gamma);
  }
  convert(outside.pixels, light, stack_.light);
  for (size_t i = 0; i < backdrop.size() && fades; i++) {
    const float clip = surface.clip != nullptr ? surface.clip[part.x - surface.run.x + i] : 1;
    backdrop[i] = faded(backdrop[i], outside.pixels[i], entry.opacity * clip * (style.maskHides ? mask[i] : 1));
  }
}

/// Leaves in the layer's alpha what is not part of its shape.
void Painter::takeShape(const Style& style, const Run& layer, std::span<float> shape) const {
  if (style.outline >= 0) loadMask(samplesAt(style.outline, layer.x), stack_.placements[style.outline].layout, shape);
  for (size_t i = 0; i < shape.size(); i++) {
    float& alpha = layer.pixels[i].alpha;
    shape[i] = style.ignoresTransparency ? 1 : std::max(shape[i], alpha);
    alpha = alpha >= shape[i] ? (alpha > 0 ? 1.0F : 0.0F) : alpha / shape[i];
  }
}

/// The layer itself, what is clipped to it and its interior effects, in the order that its blending options ask for.
void Painter::paintInterior(const Entry& entry, const Style& style, const Run& layer, const Run& inside,
                            const Shape& shape, const Surface& surface, size_t depth) {
  const Light light = entry.blender->traits().light;
  const auto paintClippedOn = [&](const Run& run) {
    if (entry.clipped.empty()) return;
    convert(run.pixels, light, stack_.light);
    paintAll(entry.clipped, {run}, depth + 1);
    convert(run.pixels, stack_.light, light);
  };
  if (style.interiorAsGroup) paintEffects(style, Stage::Interior, {{}, layer}, shape, depth);
  if (entry.clipsAsGroup) paintClippedOn(layer);
  const std::span<float> whole = firstOf(scratchAt(depth).coverage, static_cast<int>(layer.pixels.size()));
  std::ranges::fill(whole, 1.0F);
  entry.blender->blend({inside.pixels, layer.pixels.data(), whole.data(), 1,
                        groupBackdropFor(entry, rectOf(layer), surface, depth), layer.x, y_});
  if (!entry.clipsAsGroup) paintClippedOn(inside);
  if (!style.interiorAsGroup) paintEffects(style, Stage::Interior, {{}, inside}, shape, depth);
}

void Painter::paintEffects(const Style& style, Stage stage, const Sides& sides, const Shape& shape, size_t depth,
                           const Sides* beneath) {
  for (const Effect& effect : style.effects) {
    if (effect.stage != stage) continue;
    const bool replaces = effect.replaces && beneath != nullptr;
    if (effect.showsOutside)
      paintEffect(effect, sides.outside, shape, 1, replaces ? &beneath->outside : nullptr, depth);
    if (effect.showsInside) paintEffect(effect, sides.inside, shape, 0, replaces ? &beneath->inside : nullptr, depth);
  }
}

/// Where the shape is `unseen`, this side does not show. With `beneath`, the effect takes the place of all above that.
void Painter::paintEffect(const Effect& effect, const Run& side, const Shape& shape, float unseen, const Run* beneath,
                          size_t depth) {
  const Rect part = effect.bounds.intersect(rectOf(side));
  if (part.empty()) return;
  Scratch& scratch = scratchAt(depth);
  const std::span<float> coverage = firstOf(scratch.coverage, part.width);
  const int bands = effect.coverage < 0 ? 0 : stack_.placements[effect.coverage].layout.bands;
  const uint8_t* stored = effect.coverage < 0 ? nullptr : samplesAt(effect.coverage, part.x);
  const float* shown = &shape.values[part.x - shape.x];
  const auto storedAt = [=, band = effect.band](int i) { return stored == nullptr ? 255 : stored[i * bands + band]; };

  // Most effects cover little of a row, so each stretch that they do is painted by itself.
  const Light light = effect.blender->traits().light;
  for (int end = 0; end < part.width; end++) {
    const int start = end;
    for (; end < part.width && storedAt(end) != 0 && shown[end] != unseen; end++) {
      coverage[end] = static_cast<float>(storedAt(end)) * (1.0F / 255);
    }
    if (end == start) continue;
    const float* from = &coverage[start];
    const Rect stretch{part.x + start, y_, end - start, 1};
    const std::span<Pixel> ink = firstOf(scratch.ink, stretch.width);
    if (effect.paint >= 0) {
      loadPixels(samplesAt(effect.paint, stretch.x), stack_.placements[effect.paint].layout, light, ink);
    } else if (effect.colours.size() == 1 || bands < 2) {
      std::ranges::fill(ink, effect.colours[0]);
    } else {
      for (int i = 0; i < stretch.width; i++)
        ink[i] = effect.colours[stored[(start + i) * bands + 1] * (effect.colours.size() - 1) / 255];
    }
    const std::span<Pixel> target = side.at(stretch);
    if (beneath == nullptr) {
      effect.blender->blend({target, ink.data(), from, effect.opacity, nullptr, stretch.x, y_});
    } else {
      const std::span<Pixel> painted = copyOf(beneath->at(stretch), scratch.painted);
      const std::span<float> whole = firstOf(scratch.baseAlpha, stretch.width);
      std::ranges::fill(whole, 1.0F);
      effect.blender->blend({painted, ink.data(), whole.data(), effect.opacity, nullptr, stretch.x, y_});
      for (int i = 0; i < stretch.width; i++) target[i] = faded(target[i], painted[i], from[i]);
    }
  }
}

}  // namespace pixmill::composite
