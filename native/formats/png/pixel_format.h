#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "formats/decoder.h"

namespace pixmill::png {

enum class ColourType : uint8_t { Grey = 0, Rgb = 2, Indexed = 3, GreyAlpha = 4, Rgba = 6 };

using Rgba = std::array<uint8_t, 4>;

/// How a file stores its pixels.
struct PixelFormat {
  ColourType type = ColourType::Rgb;
  int depth = 8;
  bool interlaced = false;
  std::vector<Rgba> palette;
  bool paletteHasAlpha = false;
  /// The one grey value or colour that is transparent.
  std::optional<std::array<uint16_t, 3>> key;

  int storedChannels() const;
  size_t storedRowBytes(int width) const { return (static_cast<size_t>(width) * storedChannels() * depth + 7) / 8; }
  /// How far back a filter looks for the pixel on the left.
  int filterStep() const { return static_cast<int>(storedRowBytes(1)); }
  /// What rows look like once decoded: 8 or 16 bit, with no palette and no key.
  FrameLayout decodedLayout(Size size) const;
};

/// Turns stored rows into decoded ones.
class RowExpander {
 public:
  explicit RowExpander(const PixelFormat& format);

  /// False when stored rows are decoded rows already.
  bool isNeeded() const { return format_.depth != 8 || usesTable_ || format_.key; }
  /// May overwrite three bytes past the row.
  void expand(const uint8_t* stored, int width, uint8_t* decoded) const;

 private:
  void lookUp(const uint8_t* stored, int width, uint8_t* decoded) const;

  const PixelFormat& format_;
  bool usesTable_;
  std::array<Rgba, 256> table_;
};

/// Between the file's byte order and the machine's, either way.
void swapSamples(const uint8_t* from, size_t count, uint8_t* to);

}  // namespace pixmill::png
