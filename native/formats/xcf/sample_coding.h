#pragma once

#include "formats/xcf/structure.h"

namespace pixmill::xcf {

/// Converts between one drawable's stored samples and an engine picture's, whose colour is never linear.
class SampleCoding {
 public:
  SampleCoding(const Storage& storage, const Drawable& drawable, bool isIndexed = false);

  /// Of the picture: 1 or 2 for whole numbers, 4 for float.
  int sampleBytes() const { return sampleBytes_; }
  int bands() const { return isIndexed_ ? storedBands_ + 2 : storedBands_; }
  int storedPixelBytes() const { return storedBands_ * storage_.sampleBytes(); }

  void decode(const uint8_t* stored, uint8_t* picture, size_t pixels) const;
  /// Not for indexed pixels. The picture has samples of one byte where `sampleBytes` is 1, and otherwise of two.
  void encode(const uint8_t* picture, uint8_t* stored, size_t pixels) const;

 private:
  bool isLinear(size_t sample) const;
  double read(const uint8_t* stored) const;
  void write(double value, uint8_t* stored) const;

  const Storage& storage_;
  int storedBands_;
  bool isIndexed_;
  bool hasLinearColour_;
  int sampleBytes_;
};

}  // namespace pixmill::xcf
