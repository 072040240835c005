#include "formats/psd/colour_space.h"

#include "core/srgb_curve.h"
#include "metadata/icc.h"

namespace pixmill::psd {
namespace {

using layered::Matrix;
using layered::Triple;
using layered::operator*;  // NOLINT(misc-unused-using-decls): the check does not see operators being used

Mode nearestMode(const File& file) {
  if (file.mode == Mode::Duotone) return Mode::Grey;
  if (file.mode != Mode::Multichannel) return file.mode;
  // Inks are stored inverted, so cyan, magenta and yellow read as red, green and blue.
  return file.channelCount < 3 ? Mode::Grey : file.channelCount == 3 ? Mode::Rgb : Mode::Cmyk;
}

std::optional<Matrix> matrixToSrgb(ByteSpan profile) {
  const std::optional<MatrixProfile> described = readMatrixProfile(profile);
  if (!described) return {};
  const Matrix fromXyz = layered::inverseOf(layered::kSrgbToXyz);
  Matrix matrix{};
  bool isIdentity = true;
  for (int column = 0; column < 3; column++) {
    const auto& [x, y, z] = described->primaries[column];
    const Triple rgb = fromXyz * Triple{static_cast<float>(x), static_cast<float>(y), static_cast<float>(z)};
    for (int row = 0; row < 3; row++) {
      matrix[row][column] = rgb[row];
      isIdentity &= std::abs(rgb[row] - (row == column ? 1.0F : 0.0F)) < 0.005F;
    }
  }
  return isIdentity ? std::nullopt : std::optional(matrix);
}

Triple colourOf(const Samples& pixel) { return {pixel[0], pixel[1], pixel[2]}; }
void setColour(Samples& pixel, const Triple& colour) { std::ranges::copy(colour, pixel.begin()); }

}  // namespace

ColourSpace::ColourSpace(const File& file) : mode_(nearestMode(file)), depth_(file.depth) {
  if (file.channelCount < channels()) throw corruptError("it has too few channels for its colour mode");
  const SharedBytes profile = file.resource(resource::kProfile);
  if (depth_ != 32) {
    if (file.mode == mode_ && mode_ != Mode::Lab && mode_ != Mode::Bitmap) profile_ = profile;
  } else if (mode_ == Mode::Rgb) {
    toSrgb_ = matrixToSrgb(profile.span());
    if (toSrgb_) fromSrgb_ = layered::inverseOf(*toSrgb_);
  }
}

ColourSpace::ColourSpace(Mode mode, int depth, SharedBytes profile)
    : mode_(mode), depth_(depth), profile_(std::move(profile)) {}

int ColourSpace::channels() const { return mode_ == Mode::Cmyk ? 4 : mode_ == Mode::Rgb || mode_ == Mode::Lab ? 3 : 1; }

void ColourSpace::decode(Samples& pixel) const {
  if (mode_ == Mode::Cmyk) {
    for (int c = 0; c < 4; c++) pixel[c] = 1 - pixel[c];
  } else if (mode_ == Mode::Lab) {
    const float scale = 128 / neutral();
    setColour(pixel, layered::srgbOfLab({pixel[0] * 100, pixel[1] * scale - 128, pixel[2] * scale - 128}));
  } else if (depth_ == 32) {
    if (toSrgb_) setColour(pixel, *toSrgb_ * colourOf(pixel));
    for (int c = 0; c < channels(); c++) pixel[c] = SrgbCurve::get().toEncoded(std::max(0.0F, pixel[c]));
  }
}

void ColourSpace::encode(Samples& pixel) const {
  if (mode_ == Mode::Cmyk) {
    decode(pixel);
  } else if (mode_ == Mode::Lab) {
    const auto [lightness, a, b] = layered::labOfSrgb(colourOf(pixel));
    setColour(pixel, {lightness / 100, (a / 128 + 1) * neutral(), (b / 128 + 1) * neutral()});
  } else if (depth_ == 32) {
    for (int c = 0; c < channels(); c++) pixel[c] = SrgbCurve::get().toLinear(pixel[c]);
    if (fromSrgb_) setColour(pixel, *fromSrgb_ * colourOf(pixel));
  }
}

}  // namespace pixmill::psd
