#pragma once

#include <array>
#include <bit>
#include <cstdint>

// The constants of the VP8 bitstream, which RFC 6386 defines. A probability is the chance of a 0, in 256ths.
namespace pixmill::webp {

/// Section 7, by one less than the range of the arithmetic coder: how often it is doubled, and what it is then.
/// A look-up is quicker than counting zeros where no instruction for that can be relied on.
inline constexpr auto kNormalisation = [] {
  struct {
    std::array<uint8_t, 256> shifts, lasts;
  } tables{};
  for (unsigned range = 1; range < 256; range++) {
    tables.shifts[range - 1] = static_cast<uint8_t>(8 - std::bit_width(range));
    tables.lasts[range - 1] = static_cast<uint8_t>((range << tables.shifts[range - 1]) - 1);
  }
  return tables;
}();

/// What VP8 takes to lie beyond the top and the left of the picture.
inline constexpr uint8_t kAbovePicture = 127;
inline constexpr uint8_t kLeftOfPicture = 129;

/// Section 14.1: quantiser steps by index.
extern const std::array<uint16_t, 128> kDcSteps;
extern const std::array<uint16_t, 128> kAcSteps;

/// Section 13.
enum BlockKind { kLumaWithoutMean, kMeans, kChroma, kWholeLuma };

inline constexpr std::array<uint8_t, 17> kBands{0, 1, 2, 3, 6, 4, 5, 6, 6, 6, 6, 6, 6, 6, 6, 7, 0};

/// Levels from `base` on, told apart by extra bits with these probabilities.
struct Category {
  int base;
  int bits;
  std::array<uint8_t, 11> probabilities;
};
inline constexpr std::array<Category, 6> kCategories{
    {{5, 1, {159}},
     {7, 2, {165, 145}},
     {11, 3, {173, 148, 140}},
     {19, 4, {176, 155, 140, 135}},
     {35, 5, {180, 157, 141, 134, 130}},
     {67, 11, {254, 254, 243, 230, 196, 177, 153, 140, 133, 130, 129}}}};

/// Sections 13.4 and 13.5: by 4 kinds of block, 8 bands, 3 contexts and 11 branches of the token tree.
inline constexpr int kTokenBranches = 4 * 8 * 3 * 11;
extern const std::array<uint8_t, kTokenBranches> kDefaultTokenProbabilities;
extern const std::array<uint8_t, kTokenBranches> kTokenUpdateProbabilities;

/// Section 11.5: by the mode above, the mode on the left and 9 branches. Modes are in the order of `vp8::Mode`.
extern const std::array<uint8_t, 10 * 10 * 9> kBlockModeProbabilities;

}  // namespace pixmill::webp
