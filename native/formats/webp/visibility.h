#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/plane.h"

// What alpha hides need not be coded well, or at all.
namespace pixmill::webp {

/// `Hidden` only when the pixels around the macroblock are too, since their chroma is interpolated from it.
enum class Visibility : uint8_t { Hidden, Partial, Whole };

/// Of each macroblock, row by row. `planes` are Y, Cb, Cr and perhaps alpha.
std::vector<Visibility> visibilityOf(std::span<const Plane> planes);

/// Replaces the hidden samples in a copy of a macroblock with the mean of those that show, which costs few bits.
void smoothHidden(std::span<const Plane> planes, int column, int row, std::array<uint8_t, 384>& samples);

}  // namespace pixmill::webp
