#pragma once

#include <memory>

#include "core/context.h"
#include "formats/decoder.h"

namespace pixmill {

/// The 18 bytes that start a TGA file.
struct TgaHeader {
  static constexpr size_t kSize = 18;
  // Values of `kind`, and the flag that the file adds to them.
  static constexpr int kIndexed = 1;
  static constexpr int kColour = 2;
  static constexpr int kGrey = 3;
  static constexpr int kRunLength = 8;
  // Flags of `descriptor`.
  static constexpr int kRightToLeft = 0x10;
  static constexpr int kTopDown = 0x20;

  explicit TgaHeader(ByteSpan bytes);
  /// Whether every field has a value that fits the others. That is all the signature that the format has.
  bool isValid() const;
  int alphaBits() const { return descriptor & 15; }
  size_t paletteBytes() const {
    return paletteKind == 0 ? 0 : static_cast<size_t>(colourCount) * ((colourBits + 7) / 8);
  }

  int idLength;
  int paletteKind;
  int kind;
  bool isRunLength;
  int firstColour;
  int colourCount;
  int colourBits;
  Size size;
  int bits;
  int descriptor;
};

/// The most pixels in a run-length packet, and the flag of one that repeats a pixel.
constexpr int kTgaLongestPacket = 128;
constexpr uint8_t kTgaRepeat = 0x80;

std::unique_ptr<Decoder> newTgaDecoder(Context& context);

}  // namespace pixmill
