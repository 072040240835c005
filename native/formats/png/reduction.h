#pragma once

#include <array>
#include <cstdint>

#include "formats/png/pixel_format.h"
#include "formats/png/pixels.h"
#include "metadata/metadata.h"

namespace pixmill::png {

/// Picks how pixels are stored, and turns rows into that form. Alpha is never dropped, even where it is all opaque.
class RowPacker {
 public:
  /// Stores any pixels of this kind as they are.
  RowPacker(int channels, int depth);
  /// Stores these very pixels with a palette or as grey, if that is lossless and takes less room.
  /// `preferred` is the palette, in its own order, if it has all their colours.
  static RowPacker reducing(const Pixels& pixels, const Metadata& metadata, std::span<const Rgba> preferred = {});
  /// For pixels of one channel that are indices into these colours, which are RGBA from the lowest byte up.
  static RowPacker ofIndices(std::span<const uint32_t> colours);

  const PixelFormat& format() const { return format_; }
  /// False when rows are stored just as they are in memory.
  bool isNeeded() const { return format_.depth != 8 || format_.storedChannels() != channels_ || looksUpColours_; }
  /// Only where it is needed. It may overwrite as many bytes as the row has in memory, and 16 more.
  void pack(const uint8_t* row, int width, uint8_t* stored) const;

 private:
  /// An open hash table of at most 256 colours.
  struct ColourIndex {
    static constexpr int kSlotBits = 12;
    static constexpr size_t kSlots = 1 << kSlotBits;
    std::array<uint32_t, kSlots> colours;
    /// One more than the index; 0 for a free slot.
    std::array<uint16_t, kSlots> numbers;

    size_t slotOf(uint32_t colour) const;
  };

  bool findPalette(const Pixels& pixels, size_t mostColours);
  bool takePalette(const Pixels& pixels, std::span<const Rgba> palette);
  void storeAsIndices(bool hasAlpha);
  void packIndices(const uint8_t* row, int width, uint8_t* stored) const;

  int channels_;
  bool looksUpColours_ = false;
  PixelFormat format_;
  ColourIndex index_{};
};

}  // namespace pixmill::png
