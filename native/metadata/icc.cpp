#include "metadata/icc.h"

#include <algorithm>
#include <cmath>

#include "core/byte_reader.h"

namespace pixmill {
namespace {

using Curve = std::array<float, 256>;
constexpr size_t kHeaderSize = 128;

double fixedPoint(ByteReader& reader) { return reader.i32() / 65536.0; }

std::optional<ByteReader> findTag(ByteSpan profile, std::string_view signature) {
  ByteReader table(profile);
  table.seek(kHeaderSize);
  for (uint32_t count = table.u32(); count > 0; count--) {
    const bool isWanted = table.text(4) == signature;
    const uint32_t offset = table.u32();
    const uint32_t length = table.u32();
    if (!isWanted) continue;
    table.seek(offset);
    return table.section(length);
  }
  return std::nullopt;
}

ByteReader requireTag(ByteSpan profile, std::string_view signature) {
  const auto tag = findTag(profile, signature);
  if (!tag) throw corruptError("a tag is missing");
  return *tag;
}

template <typename Function>
Curve sampled(Function function) {
  Curve curve{};
  for (size_t i = 0; i < curve.size(); i++) curve[i] = static_cast<float>(function(static_cast<double>(i) / 255));
  return curve;
}

Curve readTableCurve(ByteReader tag) {
  const uint32_t count = tag.u32();
  if (count <= 1) {
    const double gamma = count == 0 ? 1 : tag.u16() / 256.0;
    return sampled([&](double x) { return std::pow(x, gamma); });
  }
  ByteReader table = tag.section(uint64_t{count} * 2);
  return sampled([&](double x) {
    const double position = x * (count - 1);
    const uint32_t index = std::min(static_cast<uint32_t>(position), count - 2);
    table.seek(uint64_t{index} * 2);
    const double low = table.u16();
    return std::lerp(low, static_cast<double>(table.u16()), position - index) / 65535;
  });
}

// ICC.1 section 10.18: each of the five kinds is a special case of the last.
Curve readParametricCurve(ByteReader tag) {
  constexpr std::array kCounts{1, 3, 4, 5, 7};
  const uint16_t kind = tag.u16();
  if (kind >= kCounts.size()) throw corruptError("an unknown curve");
  tag.skip(2);
  std::array<double, 7> p{1, 1, 0, 0, 0, 0, 0};
  for (int i = 0; i < kCounts[kind]; i++) p[i] = fixedPoint(tag);
  return sampled([&](double x) {
    const double power = std::pow(std::max(0.0, p[1] * x + p[2]), p[0]);
    if (kind <= 2) return power + p[3];
    return x >= p[4] ? power + p[5] : p[3] * x + p[6];
  });
}

Curve readCurve(ByteReader tag) {
  const std::string_view type = tag.text(4);
  tag.skip(4);
  if (type != "curv" && type != "para") throw corruptError("an unknown curve");
  return type == "curv" ? readTableCurve(tag) : readParametricCurve(tag);
}

double srgbEncoded(double light) {
  return light <= 0.0031308 ? light * 12.92 : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
}

}  // namespace

std::string_view profileSpaceOf(ByteSpan profile) {
  const std::string_view text = textOf(profile);
  return text.size() > kHeaderSize && text.substr(36, 4) == "acsp" ? text.substr(16, 4) : std::string_view();
}

std::optional<MatrixProfile> readMatrixProfile(ByteSpan profile) {
  if (profileSpaceOf(profile) != "RGB ") return std::nullopt;
  try {
    if (findTag(profile, "A2B0")) return std::nullopt;
    MatrixProfile result{};
    for (size_t channel = 0; channel < 3; channel++) {
      const std::string initial(1, "rgb"[channel]);
      result.curves[channel] = readCurve(requireTag(profile, initial + "TRC"));
      ByteReader primary = requireTag(profile, initial + "XYZ");
      primary.skip(8);
      for (double& component : result.primaries[channel]) component = fixedPoint(primary);
    }
    return result;
  } catch (const Error&) {
    return std::nullopt;
  }
}

bool isLinearProfile(ByteSpan profile) {
  const auto matrix = readMatrixProfile(profile);
  return matrix && matrix->curves[1][128] > 0.45F;
}

bool isSrgbProfile(ByteSpan profile) {
  constexpr std::array<std::array<double, 3>, 3> kPrimaries{
      {{0.43607, 0.22249, 0.01392}, {0.38515, 0.71687, 0.09708}, {0.14307, 0.06061, 0.71410}}};
  const auto matrix = readMatrixProfile(profile);
  if (!matrix) return false;
  for (size_t channel = 0; channel < 3; channel++) {
    for (size_t i = 0; i < 3; i++) {
      if (!(std::abs(matrix->primaries[channel][i] - kPrimaries[channel][i]) < 0.001)) return false;
    }
    for (int level = 0; level < 256; level += 5) {
      if (!(std::abs(srgbEncoded(matrix->curves[channel][level]) * 255 - level) < 0.75)) return false;
    }
  }
  return true;
}

}  // namespace pixmill
