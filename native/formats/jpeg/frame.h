#pragma once

#include <cstdint>
#include <vector>

#include "core/geometry.h"
#include "kernels/jpeg_block.h"

namespace pixmill::jpeg {

constexpr int kMostComponents = 4;
constexpr int kLongestSide = 65500;
/// Real files have about ten. Each costs a pass over the picture, however few bytes it has.
constexpr int kMostScans = 256;

constexpr int divideRoundingUp(int value, int divisor) { return (value + divisor - 1) / divisor; }

/// In the order of the file.
using QuantTable = std::array<uint16_t, kBlockArea>;

/// What the components of a file stand for.
enum class Colours { Grey, YCbCr, Rgb, Cmyk, Ycck };

struct Component {
  int id = 0;
  /// Blocks per MCU, across and down.
  int across = 1;
  int down = 1;
  int quantTable = 0;
};

/// How a file's pixels are laid out and coded. The only component of a grey picture is always 1x1.
struct Frame {
  Size size;
  Colours colours = Colours::Grey;
  std::vector<Component> components;
  bool progressive = false;
  bool arithmetic = false;
  /// The components come one after another or in passes, so that libjpeg holds every coefficient.
  bool hasSeveralScans = false;

  /// In pixels.
  Size mcuSize() const {
    Size mcu;
    for (const Component& component : components) {
      mcu = {std::max(mcu.width, component.across * kBlockSide), std::max(mcu.height, component.down * kBlockSide)};
    }
    return mcu;
  }

  Size mcuCount() const {
    const Size mcu = mcuSize();
    return {divideRoundingUp(size.width, mcu.width), divideRoundingUp(size.height, mcu.height)};
  }

  /// In MCUs. An empty region stands for the whole picture.
  Rect mcusTouching(const Rect& region) const {
    const Rect whole{0, 0, size.width, size.height};
    const Rect inside = region.empty() ? whole : region.intersect(whole);
    const Size mcu = mcuSize();
    const int left = inside.x / mcu.width;
    const int top = inside.y / mcu.height;
    return {left, top, divideRoundingUp(inside.x + inside.width, mcu.width) - left,
            divideRoundingUp(inside.y + inside.height, mcu.height) - top};
  }

  /// The samples that a component has when each block is decoded to `8 / shrink` a side.
  Size planeSize(int index, int shrink = 1) const {
    const Size mcu = mcuSize();
    return {divideRoundingUp(size.width * components[index].across * kBlockSide, mcu.width * shrink),
            divideRoundingUp(size.height * components[index].down * kBlockSide, mcu.height * shrink)};
  }

  uint64_t coefficientBytes() const { return mcuCount().area() * blocksPerMcu() * kBlockArea * sizeof(int16_t); }

  int blocksPerMcu() const {
    int blocks = 0;
    for (const Component& component : components) blocks += component.across * component.down;
    return blocks;
  }
};

}  // namespace pixmill::jpeg
