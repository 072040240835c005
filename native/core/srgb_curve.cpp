#include "core/srgb_curve.h"

namespace pixmill {

const SrgbCurve& SrgbCurve::get() {
  static const SrgbCurve curve;
  return curve;
}

SrgbCurve::SrgbCurve() {
  for (size_t step = 0; step < linear_.size(); step++) {
    const float position = static_cast<float>(step) / kSteps;
    linear_[step] = exactLinear(position);
    encodedByRoot_[step] = exactEncoded(position * position);
  }
  for (int byte = 0; byte < 256; byte++) linearOfBytes_[byte] = exactLinear(static_cast<float>(byte) / 255);
}

float SrgbCurve::exactLinear(float encoded) {
  if (encoded == 1) return 1;
  return static_cast<float>(encoded <= 0.04045 ? encoded / 12.92 : std::pow((encoded + 0.055) / 1.055, 2.4));
}

float SrgbCurve::exactEncoded(float linear) {
  if (linear == 1) return 1;
  return static_cast<float>(linear <= 0.0031308 ? linear * 12.92 : 1.055 * std::pow(linear, 1 / 2.4) - 0.055);
}

}  // namespace pixmill
