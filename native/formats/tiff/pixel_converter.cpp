#include "formats/tiff/pixel_converter.h"

#include <cstring>
#include <limits>

#include "core/srgb_curve.h"
#include "formats/layered/lab.h"

namespace pixmill::tiff {
namespace {

template <typename Word>
Word wordAt(const uint8_t* bytes) {
  Word word{};
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

/// Floats of 16 and 24 bits. Infinity comes out as a large number.
double shortFloat(uint32_t word, int exponentBits, int fractionBits) {
  const auto exponent = static_cast<int>(word >> fractionBits & ((1U << exponentBits) - 1));
  const uint32_t fraction = (word & ((1U << fractionBits) - 1)) | (exponent > 0 ? 1U << fractionBits : 0);
  const double magnitude = std::ldexp(fraction, std::max(exponent, 1) - (1 << (exponentBits - 1)) + 1 - fractionBits);
  return (word >> (exponentBits + fractionBits) & 1) != 0 ? -magnitude : magnitude;
}

/// The samples of one channel in a row.
class Channel {
 public:
  /// `index` counts the shown samples, as `SampleRows` does.
  Channel(const Page& page, const SampleRows& rows, int index)
      : row_(rows[index]),
        first_(page.hasSeparatePlanes         ? 0
               : index < page.colourSamples() ? index
                                              : page.alphaSample),
        step_(page.samplesInSegment()),
        bits_(page.bits) {}

  /// Of 64 bits it gives the upper half.
  uint32_t integerAt(int x) const {
    const size_t index = first_ + step_ * x;
    switch (bits_) {
      case 8: return row_[index];
      case 16: return wordAt<uint16_t>(row_ + index * 2);
      case 24: return wordAt<uint32_t>(row_ + index * 3) & 0xffffff;
      case 32: return wordAt<uint32_t>(row_ + index * 4);
      case 64: return wordAt<uint32_t>(row_ + index * 8 + 4);
      default: break;
    }
    // Other sizes are packed from the highest bit down, in either byte order.
    const uint8_t* const at = row_ + index * bits_ / 8;
    const uint64_t word = uint64_t{at[0]} << 32 | uint64_t{at[1]} << 24 | at[2] << 16 | at[3] << 8 | at[4];
    return static_cast<uint32_t>(word << (24 + index * bits_ % 8) >> (64 - bits_));
  }

  double realAt(int x) const {
    if (bits_ == 64) return wordAt<double>(row_ + (first_ + step_ * x) * 8);
    const uint32_t word = integerAt(x);
    return bits_ == 32 ? std::bit_cast<float>(word) : bits_ == 24 ? shortFloat(word, 7, 16) : shortFloat(word, 5, 10);
  }

 private:
  const uint8_t* row_;
  size_t first_;
  size_t step_;
  int bits_;
};

template <typename Sample>
class RowConverter {
 public:
  RowConverter(const Page& page, const PixelLayout& layout, const SampleRows& rows, int width, Sample* pixels)
      : page_(page),
        rows_(rows),
        width_(width),
        colours_(layout.colourChannels()),
        channels_(layout.channels()),
        pixels_(pixels) {}

  void convert(const FloatScale& scale) const {
    if (page_.format == SampleFormat::Float && page_.palette.empty()) {
      readReals(scale);
    } else {
      if (!page_.palette.empty()) lookUpColours();
      for (int c = 0; c < colours_ && page_.palette.empty(); c++) readIntegers(c, c);
      if (channels_ > colours_) readIntegers(page_.colourSamples(), colours_);
    }
    if (page_.photometric == Photometric::YCbCr) convertYCbCr();
    if (page_.isLab()) convertLab();
    if (page_.isAlphaAssociated && page_.format != SampleFormat::Float && !page_.isLab()) divideByAlpha();
    if (page_.photometric != Photometric::WhiteIsZero) return;
    for (int x = 0; x < width_; x++) pixel(x)[0] = kFull - pixel(x)[0];
  }

 private:
  static constexpr uint32_t kFull = std::numeric_limits<Sample>::max();

  Sample* pixel(int x) const { return pixels_ + static_cast<size_t>(x) * channels_; }

  void readIntegers(int from, int to) const {
    const Channel channel(page_, rows_, from);
    const int bits = std::min(page_.bits, 32);
    const bool isSigned = page_.isLab() ? page_.photometric == Photometric::SignedLab && (to == 1 || to == 2)
                                        : page_.format == SampleFormat::Signed;
    // The lowest value becomes black, and zero mid grey.
    const uint32_t signBit = isSigned ? 1U << (bits - 1) : 0;
    const uint64_t gain = (uint64_t{kFull} << 32) / ((uint64_t{1} << bits) - 1);
    for (int x = 0; x < width_; x++) {
      pixel(x)[to] = static_cast<Sample>(((channel.integerAt(x) ^ signBit) * gain + (uint64_t{1} << 31)) >> 32);
    }
  }

  void readReals(const FloatScale& scale) const {
    const Channel alpha(page_, rows_, channels_ > colours_ ? colours_ : 0);
    for (int c = 0; c < colours_; c++) {
      const Channel channel(page_, rows_, c);
      for (int x = 0; x < width_; x++) {
        double value = (channel.realAt(x) - scale.black) / (scale.white - scale.black);
        if (page_.isAlphaAssociated && alpha.realAt(x) > 0) value /= alpha.realAt(x);
        const float level = clipped(value);
        pixel(x)[c] = quantised<Sample>(scale.isLinear ? SrgbCurve::get().toEncoded(level) : level);
      }
    }
    for (int x = 0; x < width_ && channels_ > colours_; x++)
      pixel(x)[colours_] = quantised<Sample>(clipped(alpha.realAt(x)));
  }

  /// What is not a number becomes 0.
  static float clipped(double value) { return static_cast<float>(value > 0 ? std::min(value, 1.0) : 0); }

  void lookUpColours() const {
    const Channel channel(page_, rows_, 0);
    for (int x = 0; x < width_; x++) {
      const std::array<uint8_t, 3>& colour = page_.palette[channel.integerAt(x)];
      for (int c = 0; c < colours_; c++) pixel(x)[c] = colour[c];
    }
  }

  void convertYCbCr() const {
    const auto& range = page_.blackAndWhite;
    const auto [red, green, blue] = page_.lumaWeights;
    constexpr double kChromaSpan = (kFull - 1.0) / 2 / kFull;
    for (int x = 0; x < width_; x++) {
      Sample* const samples = pixel(x);
      const auto share = [&](int c) { return (samples[c] - range[c * 2]) / (range[c * 2 + 1] - range[c * 2]); };
      const double y = share(0);
      const double b = y + share(1) * kChromaSpan * (2 - 2 * blue);
      const double r = y + share(2) * kChromaSpan * (2 - 2 * red);
      samples[0] = quantised<Sample>(clipped(r));
      samples[1] = quantised<Sample>(clipped((y - blue * b - red * r) / green));
      samples[2] = quantised<Sample>(clipped(b));
    }
  }

  void convertLab() const {
    constexpr float kUnit = (kFull + 1) / 256.F;
    const float white = page_.photometric == Photometric::OffsetLab ? 255 * kUnit : kFull;
    for (int x = 0; x < width_; x++) {
      Sample* const samples = pixel(x);
      const layered::Triple srgb =
          layered::srgbOfLab({samples[0] * 100.F / white, samples[1] / kUnit - 128, samples[2] / kUnit - 128});
      for (int c = 0; c < 3; c++) samples[c] = quantised<Sample>(srgb[c]);
    }
  }

  void divideByAlpha() const {
    for (int x = 0; x < width_; x++) {
      Sample* const samples = pixel(x);
      const uint32_t alpha = samples[colours_];
      if (alpha == 0 || alpha == kFull) continue;
      for (int c = 0; c < colours_; c++) {
        samples[c] = static_cast<Sample>(std::min(kFull, (samples[c] * kFull + alpha / 2) / alpha));
      }
    }
  }

  const Page& page_;
  const SampleRows& rows_;
  int width_;
  int colours_;
  int channels_;
  Sample* pixels_;
};

}  // namespace

void FloatSurvey::add(const Page& page, const SampleRows& rows, int width) {
  // Maps also mark gaps with the ends of the range of floats.
  constexpr double kLargestValue = 1e30;
  for (int c = 0; c < page.colourSamples(); c++) {
    const Channel channel(page, rows, c);
    for (int x = 0; x < width; x++) {
      const double value = channel.realAt(x);
      if (!(std::abs(value) < kLargestValue) || value == noData_) continue;
      least_ = std::min(least_, value);
      most_ = std::max(most_, value);
      if (value != 0) (value > 0 && value <= 1 ? inside_ : outside_)++;
    }
  }
}

bool isStoredAsShown(const Page& page) {
  using enum Photometric;
  return (page.bits == 8 || page.bits == 16) && page.format == SampleFormat::Unsigned && !page.hasSeparatePlanes &&
         !page.hasExtraChannels() && !page.isAlphaAssociated &&
         (page.photometric == BlackIsZero || page.photometric == Rgb || page.photometric == Inks);
}

void convertRow(const Page& page, const PixelLayout& layout, const FloatScale& scale, const SampleRows& rows, int width,
                uint8_t* pixels) {
  if (layout.depth == 8) return RowConverter(page, layout, rows, width, pixels).convert(scale);
  RowConverter(page, layout, rows, width, reinterpret_cast<uint16_t*>(pixels)).convert(scale);
}

}  // namespace pixmill::tiff
