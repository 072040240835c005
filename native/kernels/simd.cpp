#include "kernels/simd.h"

#include <array>
#include <cstdint>
#include <cstdlib>
#include <initializer_list>
#include <vector>

#if defined(_M_X64)
#include <intrin.h>
#elif defined(__x86_64__)
#include <cpuid.h>
#endif

namespace pixmill {
namespace {

#if defined(__x86_64__) || defined(_M_X64)

struct CpuidLeaf {
  uint32_t eax = 0, ebx = 0, ecx = 0, edx = 0;
};

CpuidLeaf cpuid(uint32_t number) {
  CpuidLeaf leaf;
#if defined(_M_X64)
  std::array<int, 4> registers{};
  __cpuidex(registers.data(), static_cast<int>(number), 0);
  leaf = {uint32_t(registers[0]), uint32_t(registers[1]), uint32_t(registers[2]), uint32_t(registers[3])};
#else
  __cpuid_count(number, 0, leaf.eax, leaf.ebx, leaf.ecx, leaf.edx);
#endif
  return leaf;
}

/// Which registers the operating system saves when it switches threads.
uint32_t savedRegisters() {
#if defined(_M_X64)
  return static_cast<uint32_t>(_xgetbv(0));
#else
  uint32_t low = 0;
  uint32_t high = 0;
  asm volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
  return low;
#endif
}

bool hasBits(uint32_t flags, std::initializer_list<int> bits) {
  uint32_t mask = 0;
  for (const int bit : bits) mask |= 1U << bit;
  return (flags & mask) == mask;
}

std::vector<SimdLevel> detectLevels() {
  std::vector levels{SimdLevel::portable};
  const uint32_t basic = cpuid(1).ecx;
  // PCLMUL, SSSE3, SSE4.1, SSE4.2, POPCNT, AES
  if (!hasBits(basic, {1, 9, 19, 20, 23, 25})) return levels;
  levels.push_back(SimdLevel::sse4);

  // FMA, MOVBE, OSXSAVE, AVX, F16C
  if (cpuid(0).eax < 7 || !hasBits(basic, {12, 22, 27, 28, 29})) return levels;
  const CpuidLeaf extended = cpuid(7);
  const uint32_t saved = savedRegisters();
  // BMI1, AVX2, BMI2
  if (!hasBits(extended.ebx, {3, 5, 8}) || !hasBits(saved, {1, 2})) return levels;
  levels.push_back(SimdLevel::avx2);

  // F, DQ, CD, BW, VL; then VBMI, VBMI2, GFNI, VAES, VPCLMULQDQ, VNNI, BITALG, VPOPCNTDQ
  const bool hasAvx512 = hasBits(extended.ebx, {16, 17, 28, 30, 31}) && hasBits(saved, {5, 6, 7});
  if (hasAvx512 && hasBits(extended.ecx, {1, 6, 8, 9, 10, 11, 12, 14})) levels.push_back(SimdLevel::avx512);
  return levels;
}

#elif defined(__aarch64__) || defined(_M_ARM64)

std::vector<SimdLevel> detectLevels() { return {SimdLevel::portable, SimdLevel::neon}; }

#else

std::vector<SimdLevel> detectLevels() { return {SimdLevel::portable}; }

#endif

SimdLevel chooseLevel() {
  const char* wanted = std::getenv("PIXMILL_SIMD");
  for (const SimdLevel level : supportedSimdLevels()) {
    if (wanted != nullptr && nameOf(level) == wanted) return level;
  }
  return supportedSimdLevels().back();
}

}  // namespace

std::span<const SimdLevel> supportedSimdLevels() {
  static const std::vector<SimdLevel> levels = detectLevels();
  return levels;
}

SimdLevel simdLevel() {
  static const SimdLevel level = chooseLevel();
  return level;
}

std::string_view nameOf(SimdLevel level) {
  constexpr std::array<std::string_view, 5> names{"portable", "sse4", "avx2", "avx512", "neon"};
  return names[static_cast<size_t>(level)];
}

}  // namespace pixmill
