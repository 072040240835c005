#pragma once

#include <array>
#include <cstdint>

// The constants of the VP8 bitstream, which RFC 6386 defines. A probability is the chance of a 0, in 256ths.
namespace pixmill::webp {

/// Section 14.1: quantiser steps by index.
extern const std::array<uint16_t, 128> kDcSteps;
extern const std::array<uint16_t, 128> kAcSteps;

/// Sections 13.4 and 13.5: by 4 kinds of block, 8 bands, 3 contexts and 11 branches of the token tree.
inline constexpr int kTokenBranches = 4 * 8 * 3 * 11;
extern const std::array<uint8_t, kTokenBranches> kDefaultTokenProbabilities;
extern const std::array<uint8_t, kTokenBranches> kTokenUpdateProbabilities;

/// Section 11.5: by the mode above, the mode on the left and 9 branches. Modes are in the order of `vp8::Mode`.
extern const std::array<uint8_t, 10 * 10 * 9> kBlockModeProbabilities;

}  // namespace pixmill::webp
