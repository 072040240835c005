#include "ops/composite/painter.h"

#include <algorithm>
#include <cstring>

#include "ops/composite/formulas.h"
#include "ops/composite/rows.h"

namespace pixmill::composite {
namespace {

/// Each layer painted in bytes adds a rounding, so taller stacks are painted in floats.
constexpr size_t kMostByteLayers = 4;

}  // namespace

Painter::Painter(const Stack& stack, Layout output) : stack_(stack), output_(output) {
  const auto isDirect = [&](const Entry& entry) {
    if (!entry.isPlain()) return false;
    const Layout layout = stack.placements[entry.pixels].layout;
    return layout.type == output.type && (layout.bands > 2) == (output.bands > 2);
  };
  const std::span entries(stack.entries);
  copiesFirst_ = !entries.empty() && isDirect(entries[0]) && entries[0].opacity >= 1 && !stack.hasFloor;
  staysInBytes_ = !stack.hasFloor && output.type == SampleType::Byte && entries.size() <= kMostByteLayers &&
                  std::ranges::all_of(entries.subspan(copiesFirst_ ? 1 : 0), [&](const Entry& entry) {
                    return isDirect(entry) && entry.blender->traits().light == Light::Encoded;
                  });
  if (entries.size() != 1 || output.type != SampleType::Byte || !output.hasAlpha()) return;
  const Entry& only = entries[0];
  if (only.style && only.style->outline < 0 && !only.style->ignoresTransparency && only.pixels >= 0 &&
      stack.placements[only.pixels].layout == output) {
    loneStyle_ = &*only.style;
  }
}

void Painter::paint(const Rect& row, std::span<const Window> windows, uint8_t* output) {
  windows_ = windows;
  y_ = row.y;
  const auto outputAt = [&](const Rect& part) { return output + (part.x - row.x) * output_.pixelBytes(); };
  std::span entries(stack_.entries);

  const Rect copied = copiesFirst_ ? entries[0].bounds.intersect(row) : Rect{};
  if (copied != row) std::memset(output, 0, row.width * output_.pixelBytes());
  if (loneStyle_ != nullptr) return paintLoneStyled(*loneStyle_, row, output);
  if (!copied.empty()) {
    const int first = entries[0].pixels;
    copyPixels(samplesAt(first, copied.x), stack_.placements[first].layout, outputAt(copied), output_, copied.width);
  }
  if (copiesFirst_) entries = entries.subspan(1);

  int left = row.x + row.width;
  int right = row.x;
  for (const Entry& entry : entries) {
    const Rect part = entry.reach.intersect(row);
    if (part.empty()) continue;
    left = std::min(left, part.x);
    right = std::max(right, part.x + part.width);
    if (!staysInBytes_) continue;
    const Layout layout = stack_.placements[entry.pixels].layout;
    paintBytes(samplesAt(entry.pixels, part.x), layout, entry.opacity, outputAt(part), output_, part.width);
  }
  const Rect touched{left, y_, right - left, 1};
  if (!staysInBytes_ && !touched.empty()) paintFloats(entries, touched, outputAt(touched));
}

void Painter::paintFloats(std::span<const Entry> entries, const Rect& row, uint8_t* output) {
  const Run run{firstOf(row_, row.width), row.x};
  loadPixels(output, output_, stack_.light, run.pixels);
  Run floor;
  if (stack_.hasFloor) {
    paintEntry(entries[0], {run}, 0);
    entries = entries.subspan(1);
    floor = {copyOf(run.pixels, floor_), row.x};
  }
  paintAll(entries, {run, floor, nullptr, floor}, 0);
  convert(run.pixels, stack_.light, Light::Encoded);
  storePixels(run.pixels, output_, output);
}

void Painter::paintAll(std::span<const Entry> entries, const Surface& surface, size_t depth) {
  for (const Entry& entry : entries) paintEntry(entry, surface, depth);
}

void Painter::paintEntry(const Entry& entry, const Surface& surface, size_t depth) {
  const BlendTraits& traits = entry.blender->traits();
  const Rect part = entry.bounds.intersect(rectOf(surface.run));
  if (traits.clearsOutside) {
    int x = surface.run.x;
    for (Pixel& pixel : surface.run.pixels) {
      if (x < part.x || x >= part.x + part.width) pixel.alpha = 0;
      x++;
    }
  }
  if (part.empty()) return;
  if (entry.style) return paintStyled(entry, *entry.style, part, surface, depth);

  const Run backdrop{surface.run.at(part), part.x};
  const std::span<float> mask = maskOf(entry, part, surface, depth);
  if (entry.adjustment) return adjust(entry, backdrop, mask, depth);
  if (entry.passesThrough) {
    passThrough(entry, backdrop, mask, surface.floor, depth);
    if (!entry.clipped.empty()) paintClipped(entry, pictureOf(entry, part, depth), mask, surface, depth);
    return;
  }

  const Run layer = pictureOf(entry, part, depth);
  convert(backdrop.pixels, stack_.light, traits.light);
  entry.blender->blend({backdrop.pixels, layer.pixels.data(), mask.data(), entry.opacity,
                        groupBackdropFor(entry, part, surface, depth), part.x, y_});
  convert(backdrop.pixels, traits.light, stack_.light);
}

/// Paints what is clipped to a group that passes through, straight on the surface, through the base's alpha and mask.
void Painter::paintClipped(const Entry& base, const Run& picture, std::span<float> mask, const Surface& surface,
                           size_t depth) {
  for (size_t i = 0; i < mask.size(); i++) mask[i] *= picture.pixels[i].alpha * base.opacity;
  paintAll(base.clipped, {{surface.run.at(rectOf(picture)), picture.x}, surface.groupBackdrop, mask.data()}, depth + 1);
}

void Painter::passThrough(const Entry& group, const Run& backdrop, std::span<const float> mask, const Run& floor,
                          size_t depth) {
  const Run before{copyOf(backdrop.pixels, scratchAt(depth).layer), backdrop.x};
  paintAll(group.children, {backdrop, before, nullptr, floor}, depth + 1);
  if (group.opacity >= 1 && group.mask < 0) return;

  const Light light = group.blender->traits().light;
  convert(before.pixels, stack_.light, light);
  convert(backdrop.pixels, stack_.light, light);
  for (size_t i = 0; i < mask.size(); i++) {
    backdrop.pixels[i] = faded(before.pixels[i], backdrop.pixels[i], mask[i] * group.opacity);
  }
  convert(backdrop.pixels, light, stack_.light);
}

/// The change is blended with what it was made from, and leaves transparency as it is.
void Painter::adjust(const Entry& entry, const Run& backdrop, std::span<const float> mask, size_t depth) {
  const Light light = entry.blender->traits().light;
  const std::span<float> alpha = firstOf(scratchAt(depth).baseAlpha, static_cast<int>(mask.size()));
  for (size_t i = 0; i < alpha.size(); i++) alpha[i] = std::exchange(backdrop.pixels[i].alpha, 1.0F);
  const Run changed{copyOf(backdrop.pixels, scratchAt(depth).layer), backdrop.x};
  convert(changed.pixels, stack_.light, Light::Encoded);
  entry.adjustment(changed.pixels);
  convert(changed.pixels, Light::Encoded, stack_.light);
  paintAll(entry.clipped, {changed}, depth + 1);
  convert(changed.pixels, stack_.light, light);
  convert(backdrop.pixels, stack_.light, light);
  entry.blender->blend({backdrop.pixels, changed.pixels.data(), mask.data(), entry.opacity, nullptr, backdrop.x, y_});
  convert(backdrop.pixels, light, stack_.light);
  for (size_t i = 0; i < alpha.size(); i++) backdrop.pixels[i].alpha = alpha[i];
}

/// The entry by itself.
Painter::Run Painter::contentOf(const Entry& entry, const Rect& part, Light light, size_t depth) {
  const Run run{firstOf(scratchAt(depth).layer, part.width), part.x};
  if (entry.pixels >= 0) {
    loadPixels(samplesAt(entry.pixels, part.x), stack_.placements[entry.pixels].layout, light, run.pixels);
    return run;
  }
  std::ranges::fill(run.pixels, entry.ground);
  if (entry.ground.alpha > 0) convert(run.pixels, Light::Encoded, stack_.light);
  paintAll(entry.children, {run}, depth + 1);
  // Some modes overshoot, but a group's picture is stored in range.
  for (Pixel& pixel : run.pixels) std::ranges::transform(pixel.colour, pixel.colour.begin(), clamped);
  convert(run.pixels, stack_.light, light);
  return run;
}

/// The entry with the layers that are clipped to it, in its blender's light.
Painter::Run Painter::pictureOf(const Entry& entry, const Rect& part, size_t depth) {
  const bool isBase = entry.clipsAsGroup && !entry.clipped.empty();
  const Light wanted = entry.blender->traits().light;
  const Light light = isBase ? stack_.light : wanted;
  const Run run = contentOf(entry, part, light, depth);
  if (isBase) {
    const std::span<float> alpha = firstOf(scratchAt(depth).baseAlpha, part.width);
    for (size_t i = 0; i < alpha.size(); i++) alpha[i] = std::exchange(run.pixels[i].alpha, 1.0F);
    paintAll(entry.clipped, {run}, depth + 1);
    for (size_t i = 0; i < alpha.size(); i++) run.pixels[i].alpha *= alpha[i];
  }
  convert(run.pixels, light, wanted);
  return run;
}

std::span<float> Painter::maskOf(const Entry& entry, const Rect& part, const Surface& surface, size_t depth) {
  const std::span<float> mask = firstOf(scratchAt(depth).mask, part.width);
  std::ranges::fill(mask, entry.mask < 0 ? 1 : entry.maskOutside);
  if (entry.mask >= 0) {
    const Placement& placement = stack_.placements[entry.mask];
    if (const Rect held = placement.bounds.intersect(part); !held.empty()) {
      loadMask(samplesAt(entry.mask, held.x), placement.layout, mask.subspan(held.x - part.x, held.width));
    }
  }
  if (surface.clip != nullptr) {
    for (size_t i = 0; i < mask.size(); i++) mask[i] *= surface.clip[part.x - surface.run.x + i];
  }
  return mask;
}

const Pixel* Painter::groupBackdropFor(const Entry& entry, const Rect& part, const Surface& surface, size_t depth) {
  if (!entry.blender->traits().readsGroupBackdrop) return nullptr;
  const std::span<Pixel> copy = firstOf(scratchAt(depth).groupBackdrop, part.width);
  const Run& beneath = entry.knocksOutDeep ? surface.floor : surface.groupBackdrop;
  if (beneath.pixels.empty()) {
    std::ranges::fill(copy, Pixel{});
  } else {
    std::ranges::copy(beneath.at(part), copy.begin());
  }
  convert(copy, stack_.light, entry.blender->traits().light);
  return copy.data();
}

const uint8_t* Painter::samplesAt(int placement, int x) const {
  const auto& [first, stride, area] = windows_[placement];
  return first + (y_ - area.y) * stride + (x - area.x) * stack_.placements[placement].layout.pixelBytes();
}

std::span<Pixel> Painter::copyOf(std::span<const Pixel> pixels, std::vector<Pixel>& room) {
  const std::span<Pixel> copy = firstOf(room, static_cast<int>(pixels.size()));
  std::ranges::copy(pixels, copy.begin());
  return copy;
}

Painter::Scratch& Painter::scratchAt(size_t depth) {
  if (scratch_.size() <= depth) scratch_.resize(depth + 1);
  return scratch_[depth];
}

}  // namespace pixmill::composite
