#pragma once

#include <vector>

#include "core/plane.h"

namespace pixmill::tuned {

enum class Model { Grey, Rgb, YCbCr };

/// Pixels per chroma sample, across and down.
inline constexpr Size kFullChroma{1, 1};

/// What a picture's planes stand for. Only YCbCr is ever subsampled, and it has no alpha.
struct Layout {
  Model model = Model::Rgb;
  bool hasAlpha = false;
  Size chromaStep = kFullChroma;

  int colourPlanes() const { return model == Model::Grey ? 1 : 3; }
  int planes() const { return colourPlanes() + (hasAlpha ? 1 : 0); }
  Size stepOf(int plane) const { return plane == 0 ? kFullChroma : chromaStep; }
  bool operator==(const Layout&) const = default;
};

/// The samples that cover `size`: the last may reach past it.
inline Size samplesFor(Size size, Size step) {
  return {(size.width + step.width - 1) / step.width, (size.height + step.height - 1) / step.height};
}

/// A whole picture in memory, one 8-bit plane per channel. Alpha is last, and not premultiplied.
struct Picture {
  Picture() = default;
  /// The samples are not initialised.
  Picture(Size size, const Layout& layout);

  Size size() const { return planes[0].size(); }
  Picture copy() const;

  Layout layout;
  std::vector<Plane> planes;
};

Plane copyOf(const Plane& plane);
void fill(Plane& plane, uint8_t value);

/// Writes one row as interleaved pixels.
void mergeRow(const Picture& picture, int y, uint8_t* pixels);
Plane interleaved(const Picture& picture);
/// From tightly packed grey or RGB pixels, with alpha where `channels` is even.
Picture pictureFromPixels(const uint8_t* pixels, Size size, int channels);

}  // namespace pixmill::tuned
