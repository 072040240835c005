#include "formats/palette/colour_map.h"

namespace pixmill::palette {

void ColourSet::add(PackedRgba colour) {
  colours_.push_back(colour);
  const size_t slot = slotOf(colour);
  if (numbers_[slot] != 0) return;
  keys_[slot] = colour;
  numbers_[slot] = static_cast<uint16_t>(colours_.size());
}

std::optional<Colours> coloursIn(const RgbaView& pixels, int most) {
  ColourSet set;
  // Rows from all over the picture come first, so that a plain top does not delay the answer.
  constexpr int kRounds = 16;
  for (int first = 0; first < kRounds; first++) {
    for (int y = first; y < pixels.size.height; y += kRounds) {
      for (int x = 0; x < pixels.size.width; x++) {
        const PackedRgba colour = visiblePart(pixels.at(x, y));
        if (set.indexOf(colour) >= 0) continue;
        if (std::ssize(set.colours()) == most) return std::nullopt;
        set.add(colour);
      }
    }
  }
  return set.colours();
}

ColourMap::ColourMap(std::span<const PackedRgba> colours) {
  for (const PackedRgba colour : colours) {
    const auto index = static_cast<uint8_t>(set_.colours().size());
    set_.add(colour);
    points_[index] = pointOf(colour);
    all_.add(points_[index], index);
    if (alphaOf(colour) == 255) opaque_.add(points_[index], index);
  }
}

}  // namespace pixmill::palette
