#pragma once

// For *.simd.cpp files only, and their last #include:
//
//   PIXMILL_SIMD_BEGIN
//   void addRows(...) { const hn::ScalableTag<uint8_t> d; ... }
//   PIXMILL_SIMD_END(RowKernels, .addRows = addRows)
//
// The file gets no -m flags. Only what stands between the two macros may use the wider instructions, and all of that
// has internal linkage. So the linker can never pick, for everyone, an AVX copy of an inline function from a header.
// Between them, HWY_TARGET is HWY_SSE4, HWY_AVX2, HWY_AVX3_DL or HWY_NEON_WITHOUT_AES, and its intrinsics may be used.

#define HWY_COMPILE_ONLY_STATIC
#define HWY_HEADER_ONLY
#include <hwy/highway.h>

#include "kernels/simd.h"

#define PIXMILL_SIMD_BEGIN \
  HWY_BEFORE_NAMESPACE();  \
  namespace pixmill {      \
  namespace {              \
  namespace hn = hwy::HWY_NAMESPACE;

#define PIXMILL_SIMD_END(Table, ...)              \
  }                                               \
  }                                               \
  HWY_AFTER_NAMESPACE();                          \
  namespace pixmill {                             \
  PIXMILL_KERNELS_AT(Table, PIXMILL_SIMD_LEVEL) { \
    static constexpr Table table{__VA_ARGS__};    \
    return table;                                 \
  }                                               \
  }
