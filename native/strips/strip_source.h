#pragma once

#include <array>
#include <memory>

#include "core/bytes.h"
#include "core/pixel_layout.h"

// What flows through the engine. A decoder is a `StripSource`; a stage is one that reads another; an encoder reads one.

namespace pixmill {

class Raster;

/// Some rows of one plane. `Buffer::kSlack` bytes past the end of each are readable.
struct PlaneRows {
  const uint8_t* data = nullptr;
  size_t stride = 0;
  int first = 0;
  int count = 0;

  /// `y` counts from the top of the plane.
  const uint8_t* row(int y) const { return data + stride * (y - first); }
  int end() const { return first + count; }
};

inline constexpr int kMostPlanes = 4;
/// Any number of rows of a picture, by plane. No strip ends inside a row of chroma samples.
using Strip = std::array<PlaneRows, kMostPlanes>;

struct RasterInfo {
  Size size;
  PixelLayout layout;
  /// The ICC profile; empty for sRGB.
  SharedBytes profile;

  Size planeSize(int plane) const { return samplesFor(size, layout.stepOf(plane)); }
  RasterInfo in(const PixelLayout& other) const { return {size, other, profile}; }
};

/// Where the samples of one plane lie: sample `i` covers the pixels from `i * xStep` to `(i + 1) * xStep`.
struct PlaneGrid {
  /// Rounded up: the last column and row may reach past the picture.
  Size size;
  double xStep = 1;
  double yStep = 1;

  bool operator==(const PlaneGrid&) const = default;
};

/// A picture that is read once, from top to bottom. The work is done as it is read.
class StripSource {
 public:
  explicit StripSource(RasterInfo info) : info_(std::move(info)) {}
  StripSource(const StripSource&) = delete;
  StripSource& operator=(const StripSource&) = delete;
  virtual ~StripSource() = default;

  const RasterInfo& info() const { return info_; }
  const PixelLayout& layout() const { return info_.layout; }
  void setProfile(SharedBytes profile) { info_.profile = std::move(profile); }

  /// Valid until the next call; null after the last.
  virtual const Strip* next() = 0;
  /// The whole picture, where it is in memory already.
  virtual std::shared_ptr<const Raster> raster() const { return nullptr; }
  /// The same, where it is interleaved and tightly packed; else empty.
  virtual SharedBytes packedSamples() const { return {}; }
  /// A decoder that reduces each plane by itself overrides this. Only a view can read such a source.
  virtual PlaneGrid gridOf(int plane) const { return gridOfLayout(plane); }
  bool isOnGridOfLayout() const;

 private:
  PlaneGrid gridOfLayout(int plane) const;

  RasterInfo info_;
};

using Strips = std::unique_ptr<StripSource>;

/// Reads a source in strips of the reader's choosing.
class StripCursor {
 public:
  explicit StripCursor(Strips source) : source_(std::move(source)) {}

  const RasterInfo& info() const { return source_->info(); }
  bool isAtEnd() const { return y_ == info().size.height; }
  /// From 1 to `most` more rows, valid until the next call. `most` is a multiple of the chroma step.
  const Strip& take(int most);

 private:
  Strips source_;
  const Strip* current_ = nullptr;
  Strip part_;
  int y_ = 0;
};

}  // namespace pixmill
