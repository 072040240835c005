#pragma once

#include <cstddef>

#include "core/geometry.h"

namespace pixmill {

/// Lab only ever describes a file, and YCbCr only ever samples on their way from a decoder to an encoder.
enum class ColourModel { Grey, Rgb, Cmyk, Lab, YCbCr };
/// Limited is video's: 16 to 235 for luma and 16 to 240 for chroma.
enum class SampleRange { Full, Limited };
enum class YCbCrMatrix { Bt601, Bt709, Bt2020 };

/// Pixels per chroma sample, across and down.
inline constexpr Size kFullChroma{1, 1};

/// The samples that cover `size`: the last may reach past it.
inline Size samplesFor(Size size, Size step) {
  return {(size.width + step.width - 1) / step.width, (size.height + step.height - 1) / step.height};
}

/// How pixels lie in memory. Alpha comes last, and is not premultiplied.
struct PixelLayout {
  ColourModel model = ColourModel::Rgb;
  bool hasAlpha = false;
  /// 8; 16 in the machine's byte order; or 32 for floats, with white at 1.
  int depth = 8;
  /// One plane for each of at most four channels, rather than one of interleaved pixels. YCbCr is always planar.
  bool isPlanar = false;
  // These three are for YCbCr alone. The defaults are JPEG's.
  Size chromaStep = kFullChroma;
  SampleRange range = SampleRange::Full;
  YCbCrMatrix matrix = YCbCrMatrix::Bt601;

  static PixelLayout planar(ColourModel model, bool hasAlpha = false) { return {model, hasAlpha, 8, true}; }
  static PixelLayout yCbCr(Size chromaStep, SampleRange range = SampleRange::Full, bool hasAlpha = false) {
    return {ColourModel::YCbCr, hasAlpha, 8, true, chromaStep, range};
  }

  int colourChannels() const { return model == ColourModel::Grey ? 1 : model == ColourModel::Cmyk ? 4 : 3; }
  int channels() const { return colourChannels() + (hasAlpha ? 1 : 0); }
  int planes() const { return isPlanar ? channels() : 1; }
  Size stepOf(int plane) const { return plane == 1 || plane == 2 ? chromaStep : kFullChroma; }
  /// Of one place in a plane: a sample, or an interleaved pixel.
  int bytesPerPlace() const { return depth / 8 * (isPlanar ? 1 : channels()); }
  size_t rowBytes(int width) const { return static_cast<size_t>(width) * bytesPerPlace(); }

  bool operator==(const PixelLayout&) const = default;
};

}  // namespace pixmill
