#pragma once

#include <span>
#include <string_view>

// A family of kernels is three files, which the build finds by itself:
//   name.h         a struct of function pointers, then PIXMILL_DECLARE_KERNELS(TheStruct)
//   name.cpp       the portable twins, then PIXMILL_PORTABLE_KERNELS(TheStruct, .member = function, ...)
//   name.simd.cpp  the same in Highway, compiled once per level; see simd_target.h
// Callers write kernels<TheStruct>().member(...). A test in test/native/ holds every level to the twin.

namespace pixmill {

/// avx512 is the Ice Lake and Zen 4 set, with VNNI and VBMI. Older AVX-512 processors run avx2.
enum class SimdLevel { portable, sse4, avx2, avx512, neon };

/// The levels that this processor can run, slowest first.
std::span<const SimdLevel> supportedSimdLevels();
/// The fastest of them, or the one that the environment variable PIXMILL_SIMD names, if it is supported.
SimdLevel simdLevel();
std::string_view nameOf(SimdLevel level);

template <class Table, SimdLevel level>
const Table& kernelsBuiltFor();

/// `level` must be supported.
template <class Table>
const Table& kernelsAt(SimdLevel level) {
  switch (level) {
#if defined(__x86_64__) || defined(_M_X64)
    case SimdLevel::sse4: return kernelsBuiltFor<Table, SimdLevel::sse4>();
    case SimdLevel::avx2: return kernelsBuiltFor<Table, SimdLevel::avx2>();
    case SimdLevel::avx512: return kernelsBuiltFor<Table, SimdLevel::avx512>();
#elif defined(__aarch64__) || defined(_M_ARM64)
    case SimdLevel::neon: return kernelsBuiltFor<Table, SimdLevel::neon>();
#endif
    default: return kernelsBuiltFor<Table, SimdLevel::portable>();
  }
}

template <class Table>
const Table& kernels() {
  static const Table& chosen = kernelsAt<Table>(simdLevel());
  return chosen;
}

}  // namespace pixmill

// Both macros are used directly inside namespace pixmill.

#define PIXMILL_KERNELS_AT(Table, level) \
  template <>                            \
  const Table& kernelsBuiltFor<Table, SimdLevel::level>()

#define PIXMILL_DECLARE_KERNELS(Table) \
  PIXMILL_KERNELS_AT(Table, portable); \
  PIXMILL_KERNELS_AT(Table, sse4);     \
  PIXMILL_KERNELS_AT(Table, avx2);     \
  PIXMILL_KERNELS_AT(Table, avx512);   \
  PIXMILL_KERNELS_AT(Table, neon)

#define PIXMILL_PORTABLE_KERNELS(Table, ...)   \
  PIXMILL_KERNELS_AT(Table, portable) {        \
    static constexpr Table table{__VA_ARGS__}; \
    return table;                              \
  }
