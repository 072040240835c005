#include "formats/layered/lab.h"

#include "core/srgb_curve.h"

namespace pixmill::layered {
namespace {

constexpr Triple kWhite{0.96422F, 1, 0.82521F};
// Beneath the knee, CIE's cube root is a straight line.
constexpr float kKnee = 6.0F / 29;
constexpr float kSlope = 3 * kKnee * kKnee;
constexpr float kBlack = 4.0F / 29;

}  // namespace

Triple operator*(const Matrix& matrix, const Triple& column) {
  const auto dot = [&](const Triple& row) { return row[0] * column[0] + row[1] * column[1] + row[2] * column[2]; };
  return {dot(matrix[0]), dot(matrix[1]), dot(matrix[2])};
}

Matrix inverseOf(const Matrix& matrix) {
  const auto cofactor = [&](int row, int column) {
    const auto at = [&](int down, int across) { return matrix[(row + down) % 3][(column + across) % 3]; };
    return at(1, 1) * at(2, 2) - at(1, 2) * at(2, 1);
  };
  const float determinant = (matrix * Triple{cofactor(0, 0), cofactor(0, 1), cofactor(0, 2)})[0];
  Matrix inverse{};
  for (int i = 0; i < 9 && determinant != 0; i++) inverse[i / 3][i % 3] = cofactor(i % 3, i / 3) / determinant;
  return inverse;
}

Triple srgbOfLab(const Triple& lab) {
  static const Matrix fromXyz = inverseOf(kSrgbToXyz);
  const float y = (lab[0] + 16) / 116;
  Triple xyz{y + lab[1] / 500, y, y - lab[2] / 200};
  for (int c = 0; c < 3; c++) {
    xyz[c] = kWhite[c] * (xyz[c] > kKnee ? xyz[c] * xyz[c] * xyz[c] : (xyz[c] - kBlack) * kSlope);
  }
  Triple rgb = fromXyz * xyz;
  for (float& value : rgb) value = SrgbCurve::get().toEncoded(std::min(std::max(0.0F, value), 1.0F));
  return rgb;
}

Triple labOfSrgb(const Triple& srgb) {
  const SrgbCurve& curve = SrgbCurve::get();
  Triple xyz = kSrgbToXyz * Triple{curve.toLinear(srgb[0]), curve.toLinear(srgb[1]), curve.toLinear(srgb[2])};
  for (int c = 0; c < 3; c++) {
    const float share = xyz[c] / kWhite[c];
    xyz[c] = share > kKnee * kKnee * kKnee ? std::cbrt(share) : share / kSlope + kBlack;
  }
  return {116 * xyz[1] - 16, 500 * (xyz[0] - xyz[1]), 200 * (xyz[1] - xyz[2])};
}

}  // namespace pixmill::layered
