#include "formats/png/reduction.h"

#include <algorithm>
#include <cstring>
#include <tuple>

#include "formats/png/deflate/alphabet.h"

namespace pixmill::png {
namespace {

constexpr std::array kTypeByChannels{ColourType::Grey, ColourType::GreyAlpha, ColourType::Rgb, ColourType::Rgba};

bool isGrey(const Pixels& pixels) {
  const size_t step = pixels.channels;
  for (int y = 0; y < pixels.size.height; y++) {
    const uint8_t* const row = pixels.row(y);
    if (y > 0 && std::memcmp(row, pixels.row(y - 1), pixels.rowBytes()) == 0) continue;
    uint32_t differences = 0;
    for (size_t at = 0; at < pixels.rowBytes(); at += step) {
      const auto pixel = load<uint32_t>(row + at);
      differences |= pixel ^ pixel >> 8;
    }
    if ((differences & 0xffff) != 0) return false;
  }
  return true;
}

/// Calls `visit(colour, x, count)` for each long run of equal pixels, and for every other pixel alone: telling short
/// runs apart would cost more in mispredicted branches than it saves.
template <typename Visit>
void forEachColour(const uint8_t* row, size_t width, size_t channels, Visit visit) {
  constexpr size_t kGroup = 16;
  const uint32_t mask = ~uint32_t{0} >> (32 - 8 * channels);
  for (size_t x = 0; x < width;) {
    const uint8_t* pixel = row + x * channels;
    const size_t same = commonLength(pixel, pixel + channels, (width - x - 1) * channels);
    if (same >= kGroup * channels) {
      visit(load<uint32_t>(pixel) & mask, x, same / channels + 1);
      x += same / channels + 1;
      continue;
    }
    for (const size_t end = std::min(width, x + kGroup); x < end; x++, pixel += channels) {
      visit(load<uint32_t>(pixel) & mask, x, 1);
    }
  }
}

Rgba rgbaOf(uint32_t colour, int channels) {
  const auto [a, b, c, d] = std::bit_cast<Rgba>(colour);
  if (channels <= 2) return {a, a, a, channels == 2 ? b : uint8_t{255}};
  return {a, b, c, channels == 4 ? d : uint8_t{255}};
}

}  // namespace

inline size_t RowPacker::ColourIndex::slotOf(uint32_t colour) const {
  size_t slot = colour * 0x9e3779b1U >> (32 - kSlotBits);
  while (colours[slot] != colour && numbers[slot] != 0) slot = (slot + 1) % kSlots;
  return slot;
}

RowPacker::RowPacker(int channels, int depth) : channels_(channels) {
  format_.type = kTypeByChannels.at(channels - 1);
  format_.depth = depth;
}

RowPacker RowPacker::reducing(const Pixels& pixels, const Metadata& metadata, std::span<const Rgba> preferred) {
  RowPacker packer(pixels.channels, pixels.depth);
  if (pixels.depth != 8) return packer;
  // A palette needs an RGB profile, and grey a grey one.
  const bool hasProfile = !metadata.icc.empty();
  if (pixels.channels <= 2 && hasProfile) return packer;
  if (RowPacker same = packer; pixels.channels >= 3 && !preferred.empty() && same.takePalette(pixels, preferred)) {
    return same;
  }
  if (pixels.channels >= 3 && !hasProfile && isGrey(pixels)) packer.format_.type = kTypeByChannels[pixels.channels - 3];

  // An entry costs up to four bytes that nothing compresses, which a small picture cannot win back.
  constexpr int64_t kPixelsPerEntry = 32;
  const int64_t useful = packer.format_.type == ColourType::Grey ? 16 : 256;
  if (packer.findPalette(pixels, std::min(useful, pixels.size.area() / kPixelsPerEntry))) {
    packer.looksUpColours_ = true;
    packer.storeAsIndices(pixels.channels % 2 == 0);
  }
  return packer;
}

RowPacker RowPacker::ofIndices(std::span<const uint32_t> colours) {
  RowPacker packer(1, 8);
  for (const uint32_t colour : colours) packer.format_.palette.push_back(rgbaOf(colour, 4));
  packer.storeAsIndices(std::ranges::any_of(packer.format_.palette, [](const Rgba& entry) { return entry[3] < 255; }));
  return packer;
}

void RowPacker::storeAsIndices(bool hasAlpha) {
  const size_t count = format_.palette.size();
  format_.type = ColourType::Indexed;
  format_.depth = count <= 2 ? 1 : count <= 4 ? 2 : count <= 16 ? 4 : 8;
  format_.paletteHasAlpha = hasAlpha;
}

bool RowPacker::takePalette(const Pixels& pixels, std::span<const Rgba> palette) {
  for (const Rgba& entry : palette) {
    format_.palette.push_back(entry);
    const uint32_t colour = std::bit_cast<uint32_t>(entry) & (channels_ == 4 ? UINT32_MAX : 0xffffff);
    const size_t slot = index_.slotOf(colour);
    if (index_.numbers[slot] != 0) continue;
    index_.colours[slot] = colour;
    index_.numbers[slot] = static_cast<uint16_t>(format_.palette.size());
  }
  looksUpColours_ = true;
  storeAsIndices(channels_ == 4);
  bool hasAll = true;
  for (int y = 0; y < pixels.size.height && hasAll; y++) {
    forEachColour(pixels.row(y), pixels.size.width, channels_, [&](uint32_t colour, size_t /*x*/, size_t /*count*/) {
      hasAll = hasAll && index_.numbers[index_.slotOf(colour)] != 0;
    });
  }
  return hasAll;
}

bool RowPacker::findPalette(const Pixels& pixels, size_t mostColours) {
  std::vector<uint32_t> colours;
  const auto note = [&](uint32_t colour, size_t /*x*/, size_t /*count*/) {
    const size_t slot = index_.slotOf(colour);
    if (index_.numbers[slot] != 0 || colours.size() > mostColours) return;
    index_.colours[slot] = colour;
    index_.numbers[slot] = 1;
    colours.push_back(colour);
  };
  // Rows from all over the picture come first, so that a plain top does not delay the answer.
  constexpr int kRounds = 16;
  for (int first = 0; first < kRounds; first++) {
    for (int y = first; y < pixels.size.height; y += kRounds) {
      forEachColour(pixels.row(y), pixels.size.width, channels_, note);
      if (colours.size() > mostColours) return false;
    }
  }
  // Similar colours get near indices, so that filters still work; opaque ones go last, where they need no alpha.
  std::ranges::sort(colours, {}, [&](uint32_t colour) {
    const auto [red, green, blue, alpha] = rgbaOf(colour, channels_);
    return std::tuple(alpha, 2 * red + 5 * green + blue, colour);
  });
  for (const uint32_t colour : colours) {
    format_.palette.push_back(rgbaOf(colour, channels_));
    index_.numbers[index_.slotOf(colour)] = static_cast<uint16_t>(format_.palette.size());
  }
  return true;
}

void RowPacker::packIndices(const uint8_t* row, int width, uint8_t* stored) const {
  if (looksUpColours_) {
    forEachColour(row, width, channels_, [this, stored](uint32_t colour, size_t x, size_t count) {
      std::memset(stored + x, index_.numbers[index_.slotOf(colour)] - 1, count);
    });
  } else {
    std::memcpy(stored, row, width);
  }
  // Each round joins neighbours, four pairs at a time.
  size_t count = width;
  for (int bits = format_.depth; bits < 8; bits *= 2, count = (count + 1) / 2) {
    store(stored + count, uint64_t{0});
    for (size_t i = 0; i < count; i += 8) {
      const auto pairs = load<uint64_t>(stored + i);
      uint64_t joined = (pairs << bits | pairs >> 8) & 0x00ff00ff00ff00ff;
      joined = (joined | joined >> 8) & 0x0000ffff0000ffff;
      store(stored + i / 2, static_cast<uint32_t>(joined | joined >> 16));
    }
  }
}

void RowPacker::pack(const uint8_t* row, int width, uint8_t* stored) const {
  const size_t count = width;
  if (format_.type == ColourType::Indexed) {
    packIndices(row, width, stored);
  } else if (format_.depth == 16) {
    swapSamples(row, count * channels_, stored);
  } else if (format_.type == ColourType::Grey) {
    for (size_t x = 0; x < count; x++) stored[x] = row[x * 3];
  } else {
    for (size_t x = 0; x < count; x++) store(stored + x * 2, load<uint16_t>(row + x * 4 + 2));
  }
}

}  // namespace pixmill::png
