#pragma once

#include <optional>
#include <string_view>

#include "formats/header.h"

namespace pixmill::kra {

/// How one of Krita's colour spaces stores a pixel. Alpha is last, and numbers are little-endian.
struct PixelFormat {
  enum class Type { Byte, Short, Half, Float };

  ColourModel model = ColourModel::Grey;
  Type type = Type::Byte;
  /// False only for a mask.
  bool hasAlpha = true;

  /// Empty for XYZ, YCbCr and any unknown `colorspacename`.
  static std::optional<PixelFormat> named(std::string_view name);

  int bands() const {
    return (model == ColourModel::Grey ? 1 : model == ColourModel::Cmyk ? 4 : 3) + (hasAlpha ? 1 : 0);
  }
  int sampleBytes() const { return type == Type::Byte ? 1 : type == Type::Float ? 4 : 2; }
  int pixelBytes() const { return bands() * sampleBytes(); }
  bool isDeep() const { return type != Type::Byte; }
  /// To the engine's samples, of 16 bits if `isDeep`. Lab becomes sRGB.
  void decode(const uint8_t* stored, int count, uint8_t* samples) const;
};

}  // namespace pixmill::kra
