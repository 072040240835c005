#include "metadata/icc_writer.h"

#include <algorithm>
#include <cmath>

#include "core/byte_writer.h"

namespace pixmill {
namespace {

using Vector = std::array<double, 3>;
/// By rows.
using Matrix = std::array<Vector, 3>;

constexpr Vector kD50{0.9642, 1, 0.8249};
constexpr Matrix kBradford{{{0.8951, 0.2664, -0.1614}, {-0.7502, 1.7135, 0.0367}, {0.0389, -0.0685, 1.0296}}};

Matrix transposed(const Matrix& m) {
  return {{{m[0][0], m[1][0], m[2][0]}, {m[0][1], m[1][1], m[2][1]}, {m[0][2], m[1][2], m[2][2]}}};
}

double dot(const Vector& a, const Vector& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
Vector cross(const Vector& a, const Vector& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
Vector times(const Matrix& m, const Vector& v) { return {dot(m[0], v), dot(m[1], v), dot(m[2], v)}; }
Matrix times(const Matrix& a, const Matrix& b) {
  const Matrix columns = transposed(b);
  return {times(columns, a[0]), times(columns, a[1]), times(columns, a[2])};
}
Matrix diagonal(const Vector& v) { return {{{v[0], 0, 0}, {0, v[1], 0}, {0, 0, v[2]}}}; }

Matrix inverse(const Matrix& m) {
  const double scale = 1 / dot(m[0], cross(m[1], m[2]));
  return times(transposed({cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])}), diagonal({scale, scale, scale}));
}

Matrix adaptationFrom(const Vector& white) {
  const Vector from = times(kBradford, white);
  const Vector to = times(kBradford, kD50);
  return times(inverse(kBradford), times(diagonal({to[0] / from[0], to[1] / from[1], to[2] / from[2]}), kBradford));
}

void writeFixed(double number, ByteWriter& writer) { writer.u32(std::lround(number * 65536)); }

ByteWriter tagOfType(std::string_view type) {
  ByteWriter tag;
  tag.text(type);
  tag.u32(0);
  return tag;
}

SharedBytes numbersTag(std::string_view type, std::span<const Vector> rows) {
  ByteWriter tag = tagOfType(type);
  for (const Vector& row : rows) {
    for (const double number : row) writeFixed(number, tag);
  }
  return SharedBytes(tag.take());
}

SharedBytes textTag(std::string_view text) {
  ByteWriter tag = tagOfType("mluc");
  tag.u32(1);
  tag.u32(12);
  tag.text("enUS");
  tag.u32(text.size() * 2);
  tag.u32(28);
  for (const char letter : text) tag.u16(static_cast<uint8_t>(letter));
  return SharedBytes(tag.take());
}

SharedBytes curveTag(const ToneCurve& curve) {
  ByteWriter tag = tagOfType(curve.table.empty() ? "para" : "curv");
  if (curve.table.empty()) {
    tag.u32(curve.isSrgb() ? 3 << 16 : 0);
    const std::vector<double> srgb{2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};
    for (const double term : curve.isSrgb() ? srgb : std::vector{curve.gamma}) writeFixed(term, tag);
  } else {
    tag.u32(curve.table.size());
    for (const double light : curve.table) tag.u16(std::lround(std::clamp(light, 0.0, 1.0) * 65535));
  }
  return SharedBytes(tag.take());
}

using Tags = std::vector<std::pair<std::string_view, SharedBytes>>;

/// A tag that repeats the one before it is stored once.
SharedBytes assembled(std::string_view space, const Tags& tags) {
  constexpr size_t kHeaderSize = 128;
  ByteWriter file;
  file.zeros(8);
  file.u32(0x04300000);
  file.text("mntr");
  file.text(space);
  file.text("XYZ ");
  for (const int datePart : {2024, 1, 1, 0, 0, 0}) file.u16(datePart);
  file.text("acsp");
  file.zeros(28);
  for (const double component : kD50) writeFixed(component, file);
  file.zeros(kHeaderSize - file.size());
  file.u32(tags.size());
  const size_t start = file.size() + 12 * tags.size();
  ByteWriter contents;
  size_t offset = 0;
  for (size_t i = 0; i < tags.size(); i++) {
    const auto& [signature, bytes] = tags[i];
    if (i == 0 || bytes.data() != tags[i - 1].second.data()) {
      offset = start + contents.size();
      contents.bytes(bytes.span());
      contents.zeros((4 - bytes.size() % 4) % 4);
    }
    file.text(signature);
    file.u32(offset);
    file.u32(bytes.size());
  }
  file.bytes(contents.span());
  file.patch(0, file.size(), 4);
  return SharedBytes(file.take());
}

}  // namespace

SharedBytes writeProfile(const ProfileRecipe& recipe) {
  Tags tags{
      {"desc", textTag(recipe.name)}, {"cprt", textTag("No copyright")}, {"wtpt", numbersTag("XYZ ", {&kD50, 1})}};
  const SharedBytes curve = curveTag(recipe.curve);
  if (recipe.isGrey) {
    tags.emplace_back("kTRC", curve);
    return assembled("GRAY", tags);
  }
  const Chromaticities& xy = recipe.chromaticities;
  const auto point = [&](size_t i) { return Vector{xy[2 * i], xy[2 * i + 1], 1 - xy[2 * i] - xy[2 * i + 1]}; };
  const Vector white{point(0)[0] / xy[1], 1, point(0)[2] / xy[1]};
  const Matrix unscaled = transposed({point(1), point(2), point(3)});
  const Vector shares = times(inverse(unscaled), white);
  const Matrix adaptation = adaptationFrom(white);
  const Matrix primaries = transposed(times(adaptation, times(unscaled, diagonal(shares))));
  const auto isSound = [](const Vector& row) {
    return std::ranges::all_of(row, [](double v) { return std::abs(v) < 16; });
  };
  const bool surroundsWhite = std::ranges::all_of(shares, [](double share) { return share > 0; });
  if (!surroundsWhite || !std::ranges::all_of(primaries, isSound) || !std::ranges::all_of(adaptation, isSound))
    return {};

  tags.emplace_back("chad", numbersTag("sf32", adaptation));
  const std::array<std::string_view, 3> names{"rXYZ", "gXYZ", "bXYZ"};
  for (size_t i = 0; i < 3; i++) tags.emplace_back(names[i], numbersTag("XYZ ", {&primaries[i], 1}));
  for (const std::string_view name : {"rTRC", "gTRC", "bTRC"}) tags.emplace_back(name, curve);
  return assembled("RGB ", tags);
}

}  // namespace pixmill
