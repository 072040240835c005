#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "ops/composite/stack.h"

namespace pixmill::composite {

/// The part of a placement that is in memory. `area` is on the result.
struct Window {
  const uint8_t* first = nullptr;
  size_t stride = 0;
  Rect area;
};

/// Paints a stack one row at a time. It owns scratch rows, so each thread needs its own.
class Painter {
 public:
  Painter(const Stack& stack, Layout output);

  /// `row` is one pixel high. `windows` has one item per placement, which holds all that it has in the row.
  void paint(const Rect& row, std::span<const Window> windows, uint8_t* output);

 private:
  /// Pixels of the current row, in the stack's light, from column `x` on.
  struct Run {
    std::span<Pixel> pixels;
    int x = 0;

    std::span<Pixel> at(const Rect& part) const { return pixels.subspan(part.x - x, part.width); }
  };
  /// What an entry is painted on.
  struct Surface {
    Run run;
    /// What its group started from; empty for transparency.
    Run groupBackdrop;
    /// Null, or for each pixel of `run` how much of the entry may show.
    const float* clip = nullptr;
    /// What a deep knockout goes down to; empty for transparency.
    Run floor;
  };
  /// The picture just outside the shape of a layer with effects, and just inside it.
  struct Sides {
    Run outside;
    Run inside;
  };
  struct Shape {
    std::span<const float> values;
    int x = 0;
  };
  struct Scratch {
    std::vector<Pixel> layer;
    std::vector<Pixel> groupBackdrop;
    std::vector<float> mask;
    std::vector<float> baseAlpha;
    std::vector<Pixel> outside, inside, beneathOutside, beneathInside, ink, painted;
    std::vector<float> shape, coverage;
  };

  template <typename Item>
  static std::span<Item> firstOf(std::vector<Item>& items, int count) {
    if (std::ssize(items) < count) items.resize(count);
    return std::span(items).first(count);
  }
  static std::span<Pixel> copyOf(std::span<const Pixel> pixels, std::vector<Pixel>& room);

  /// What a stretch of a layer with effects needs.
  enum class Work { Nothing, Copy, Paint };

  Work workFor(const Entry& entry, const Style& style, const Rect& stretch) const;
  void paintLoneStyled(const Style& style, const Rect& row, uint8_t* output);
  void paintFloats(std::span<const Entry> entries, const Rect& row, uint8_t* output);
  void paintAll(std::span<const Entry> entries, const Surface& surface, size_t depth);
  void paintEntry(const Entry& entry, const Surface& surface, size_t depth);
  void paintClipped(const Entry& base, const Run& picture, std::span<float> mask, const Surface& surface, size_t depth);
  void passThrough(const Entry& group, const Run& backdrop, std::span<const float> mask, const Run& floor,
                   size_t depth);
  void adjust(const Entry& entry, const Run& backdrop, std::span<const float> mask, size_t depth);
  Run contentOf(const Entry& entry, const Rect& part, Light light, size_t depth);
  Run pictureOf(const Entry& entry, const Rect& part, size_t depth);
  void paintStyled(const Entry& entry, const Style& style, const Rect& part, const Surface& surface, size_t depth);
  void takeShape(const Style& style, const Run& layer, std::span<float> shape) const;
  void paintInterior(const Entry& entry, const Style& style, const Run& layer, const Run& inside, const Shape& shape,
                     const Surface& surface, size_t depth);
  void paintEffects(const Style& style, Effect::Stage stage, const Sides& sides, const Shape& shape, size_t depth,
                    const Sides* beneath = nullptr);
  void paintEffect(const Effect& effect, const Run& side, const Shape& shape, float unseen, const Run* beneath,
                   size_t depth);
  std::span<float> maskOf(const Entry& entry, const Rect& part, const Surface& surface, size_t depth);
  const Pixel* groupBackdropFor(const Entry& entry, const Rect& part, const Surface& surface, size_t depth);
  const uint8_t* samplesAt(int placement, int x) const;
  Rect rectOf(const Run& run) const { return {run.x, y_, static_cast<int>(run.pixels.size()), 1}; }
  Scratch& scratchAt(size_t depth);

  const Stack& stack_;
  Layout output_;
  /// Whether the first entry is copied as it is, and whether the others are painted without leaving bytes.
  bool copiesFirst_;
  bool staysInBytes_;
  /// One layer with effects and nothing else, as when it is exported.
  const Style* loneStyle_ = nullptr;
  std::span<const Window> windows_;
  int y_ = 0;
  std::vector<Pixel> row_;
  std::vector<Pixel> floor_;
  std::deque<Scratch> scratch_;
};

}  // namespace pixmill::composite
