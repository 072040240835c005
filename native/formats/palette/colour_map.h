#pragma once

#include <optional>
#include <span>
#include <vector>

#include "formats/palette/colour_space.h"

namespace pixmill::palette {

using Colours = std::vector<PackedRgba>;

/// Up to 256 colours, each with the index at which it was added.
class ColourSet {
 public:
  /// -1 for a colour that is not there.
  int indexOf(PackedRgba colour) const { return numbers_[slotOf(colour)] - 1; }
  /// A colour that is there already keeps its first index.
  void add(PackedRgba colour);
  const Colours& colours() const { return colours_; }

 private:
  static constexpr int kSlotBits = 12;

  size_t slotOf(PackedRgba colour) const {
    size_t slot = colour * 0x9e3779b1U >> (32 - kSlotBits);
    while (numbers_[slot] != 0 && keys_[slot] != colour) slot = (slot + 1) % keys_.size();
    return slot;
  }

  std::array<PackedRgba, 1 << kSlotBits> keys_{};
  /// One more than the index; 0 for a free slot.
  std::array<uint16_t, 1 << kSlotBits> numbers_{};
  Colours colours_;
};

/// The colours of a picture, if it has no more than `most`. All clear pixels count as the colour 0.
std::optional<Colours> coloursIn(const RgbaView& pixels, int most);

/// A palette that can be searched.
class ColourMap {
 public:
  explicit ColourMap(std::span<const PackedRgba> colours);

  const Colours& colours() const { return set_.colours(); }
  int indexOf(PackedRgba colour) const { return set_.indexOf(colour); }
  const ColourPoint& point(int index) const { return points_[index]; }
  /// An opaque colour gets an opaque entry, so that no background shows through what was solid.
  int nearest(const ColourPoint& point, bool isOpaque) const {
    return nearest_(isOpaque && opaque_.count > 0 ? opaque_ : all_, point);
  }

 private:
  ColourTable all_;
  ColourTable opaque_;
  ColourSet set_;
  std::array<ColourPoint, 256> points_{};
  decltype(NearestColourKernels::nearest) nearest_ = kernels<NearestColourKernels>().nearest;
};

}  // namespace pixmill::palette
