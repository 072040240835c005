// Filters that map each channel through a table: one that is given, or one made from the picture's histogram.
#include <cstring>
#include <numeric>

#include "core/error.h"
#include "core/srgb_curve.h"
#include "ops/filters/pixel_rows.h"
#include "ops/operation.h"
#include "picture/samples.h"

namespace pixmill::filters {
namespace {

constexpr int kShortValues = 65536;

/// Maps each band through `curve(band, value)`, where values go from 0 to 1.
VImage throughCurves(const VImage& picture, const std::function<float(int, float)>& curve) {
  const bool deep = picture.format() == VIPS_FORMAT_USHORT;
  const int values = deep ? kShortValues : 256;
  const int bands = picture.bands();
  Buffer table(static_cast<size_t>(values) * bands * (deep ? 2 : 1));
  for (int value = 0, index = 0; value < values; value++) {
    for (int band = 0; band < bands; band++, index++) {
      const float result = curve(band, static_cast<float>(value) / static_cast<float>(values - 1));
      if (deep) {
        reinterpret_cast<uint16_t*>(table.data())[index] = quantised<uint16_t>(result);
      } else {
        table.data()[index] = quantised<uint8_t>(result);
      }
    }
  }
  return picture.maplut(pictureFrom(SharedBytes(std::move(table)), {values, 1}, bands, picture.format()));
}

uint16_t entryOf(const SharedBytes& tables, size_t table, uint16_t value) {
  const size_t offset = (table * kShortValues + value) * sizeof(uint16_t);
  if (offset + sizeof(uint16_t) > tables.size()) throw Error(ErrorCode::Internal, "a tone table is too short");
  uint16_t entry = 0;
  std::memcpy(&entry, tables.data() + offset, sizeof entry);
  return entry;
}

float lookUp(const SharedBytes& tables, size_t table, float value) {
  return static_cast<float>(entryOf(tables, table, quantised<uint16_t>(value))) / (kShortValues - 1);
}

bool hasTablePerChannel(const SharedBytes& tables) { return tables.size() > size_t{kShortValues} * 2; }

/// `colour` holds one table of 65536 shorts for all channels, or three; `alpha` may hold one more.
VImage tone(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const SharedBytes& colour = node.args["colour"].bytes();
  const Value& alpha = node.args["alpha"];
  const bool isPerChannel = hasTablePerChannel(colour);
  VImage picture = isPerChannel ? editableInColour(inputs.at(0), context) : editable(inputs.at(0), context);
  if (!alpha.isNull() && lookUp(alpha.bytes(), 0, 1) < 1) picture = withAlpha(picture);
  const int colours = colourBandsOf(picture);
  return throughCurves(picture, [&](int band, float value) {
    if (band < colours) return lookUp(colour, isPerChannel ? band : 0, value);
    return alpha.isNull() ? value : lookUp(alpha.bytes(), 0, value);
  });
}

ToneCurve curveOfTone(const Node& node) {
  if (!node.args["alpha"].isNull()) return {};
  return [tables = node.args["colour"].bytes()](int channel, uint16_t value) {
    return entryOf(tables, hasTablePerChannel(tables) ? channel : 0, value);
  };
}

/// For each colour channel, the share of the picture that is at or below each bin. Pixels count by their alpha.
class CumulativeHistogram {
 public:
  CumulativeHistogram(const VImage& picture, Context& context)
      : lastBin_(picture.format() == VIPS_FORMAT_UCHAR ? 255 : 1023) {
    for (auto& shares : shares_) shares.resize(static_cast<size_t>(lastBin_) + 1);
    visitRows(picture, Light::Encoded, context, [&](std::span<Pixel> row) {
      for (const Pixel& pixel : row) {
        for (int band = 0; band < 3; band++) shares_[band][binOf(pixel.colour[band])] += pixel.alpha;
      }
    });
    for (auto& shares : shares_) {
      std::partial_sum(shares.begin(), shares.end(), shares.begin());
      const double total = shares.back();
      isEmpty_ = total == 0;
      for (double& share : shares) share = isEmpty_ ? 0 : share / total;
    }
  }

  bool isEmpty() const { return isEmpty_; }

  float shareUpTo(int band, float value) const {
    const double position = value * lastBin_;
    const auto bin = std::min(static_cast<size_t>(position), shares_[band].size() - 2);
    return static_cast<float>(
        std::lerp(shares_[band][bin], shares_[band][bin + 1], position - static_cast<double>(bin)));
  }

  /// The darkest and lightest values that remain when about `tail` of the picture is left out at each end.
  std::pair<float, float> range(int band, double tail) const {
    const std::vector<double>& below = shares_[band];
    const size_t last = below.size() - 1;
    const auto above = [&](size_t bin) { return bin == 0 ? 1 : 1 - below[bin - 1]; };
    const auto isNearer = [&](double share, double next) { return std::abs(share - tail) < std::abs(next - tail); };
    size_t low = 1;
    while (low < last && !isNearer(below[low - 1], below[low])) low++;
    size_t high = last - 1;
    while (high > 0 && !isNearer(above(high + 1), above(high))) high--;
    return {static_cast<float>(low) / lastBin_, static_cast<float>(high) / lastBin_};
  }

 private:
  size_t binOf(float value) const { return static_cast<size_t>(std::lround(value * lastBin_)); }

  float lastBin_;
  bool isEmpty_ = false;
  std::array<std::vector<double>, 3> shares_;
};

VImage equalize(const Node& /*node*/, const std::vector<VImage>& inputs, Context& context) {
  VImage picture = inMemory(editable(inputs.at(0), context), context);
  const CumulativeHistogram histogram(picture, context);
  if (histogram.isEmpty()) return picture;
  const int colours = colourBandsOf(picture);
  return throughCurves(
      picture, [&](int band, float value) { return band < colours ? histogram.shareUpTo(band, value) : value; });
}

VImage whiteBalance(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const VImage picture = inMemory(editable(inputs.at(0), context), context);
  const CumulativeHistogram histogram(picture, context);
  std::array<std::pair<float, float>, 4> ranges{};
  for (int band = 0; band < colourBandsOf(picture); band++)
    ranges[band] = histogram.range(band, node.args["tail"].number());
  return throughCurves(picture, [&](int band, float value) {
    const auto [low, high] = ranges[band];
    return high > low ? (value - low) / (high - low) : value;
  });
}

const RegisterOperation kTone({.name = "tone",
                               .arguments = "colour alpha",
                               .kind = OperationKind::Point,
                               .apply = tone,
                               .toneCurve = curveOfTone});
const RegisterOperation kEqualize({"equalize", "", OperationKind::Gathering, equalize});
const RegisterOperation kWhiteBalance({"white-balance", "tail", OperationKind::Gathering, whiteBalance});

}  // namespace
}  // namespace pixmill::filters
