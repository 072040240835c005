#pragma once

#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "kernels/simd.h"

namespace pixmill::test {

/// What a test is given: the level under test, and random numbers that are the same on every run and platform.
class Trial {
 public:
  explicit Trial(SimdLevel level) : level_(level), random_(static_cast<uint32_t>(level)) {}

  SimdLevel level() const { return level_; }
  template <class Table>
  const Table& tested() const {
    return kernelsAt<Table>(level_);
  }
  template <class Table>
  const Table& twin() const {
    return kernelsAt<Table>(SimdLevel::portable);
  }

  /// Both ends included.
  int between(int low, int high) { return low + static_cast<int>(random_() % static_cast<uint64_t>(high - low + 1LL)); }
  /// Noise, or on some calls only 0 and 255, which is what makes sums overflow.
  std::vector<uint8_t> bytes(size_t count);

 private:
  SimdLevel level_;
  std::mt19937 random_;
};

[[noreturn]] void fail(const char* file, int line, const char* condition);
bool registerTest(const char* name, void (*body)(Trial&)) noexcept;

}  // namespace pixmill::test

/// The body runs once per supported level, and sees `trial`.
#define KERNEL_TEST(name)                                                          \
  static void name(pixmill::test::Trial& trial);                                   \
  static const bool name##IsRegistered = pixmill::test::registerTest(#name, name); \
  static void name(pixmill::test::Trial& trial)

#define CHECK(...) ((__VA_ARGS__) ? void() : pixmill::test::fail(__FILE__, __LINE__, #__VA_ARGS__))
