#include "ops/filters/adjustments.h"

#include <cmath>

#include "core/srgb_curve.h"
#include "formats/layered/lab.h"
#include "ops/filters/colour_models.h"

namespace pixmill::filters {
namespace {

using composite::greatestOf;
using composite::leastOf;
using composite::lumaOf;
using composite::mixed;
using composite::withLuma;

template <size_t Count>
std::array<float, Count> floatsOf(const Value& list) {
  std::array<float, Count> numbers{};
  for (size_t i = 0; i < std::min(Count, list.items().size()); i++)
    numbers[i] = static_cast<float>(list.items()[i].number());
  return numbers;
}

template <size_t Rows, size_t Count>
std::array<std::array<float, Count>, Rows> rowsOf(const Value& list) {
  std::array<std::array<float, Count>, Rows> rows{};
  for (size_t i = 0; i < Rows; i++) rows[i] = floatsOf<Count>(list.items().at(i));
  return rows;
}

Rgb inRange(const Rgb& colour) { return {clamped(colour[0]), clamped(colour[1]), clamped(colour[2])}; }
Rgb grey(float level) { return {level, level, level}; }

template <typename Change>
RowChange ofColours(Change change) {
  return [change = std::move(change)](std::span<Pixel> row) {
    for (Pixel& pixel : row) pixel.colour = inRange(change(inRange(pixel.colour)));
  };
}

/// Towards `least` for an amount down to -1, and towards `most` for one up to 1.
Rgb lightened(const Rgb& colour, float amount, float least = 0, float most = 1) {
  return mixed(colour, grey(amount < 0 ? least : most), std::abs(amount));
}

/// What a saturation from -100 to 100 multiplies chroma by.
float gainOf(float saturation) {
  return saturation > 0 ? 100 / std::max(0.4F, 100 - saturation) : 1 + saturation / 100;
}

/// A range fades in between its first two hues, and out between the next two.
float shareInRange(float degrees, const std::array<float, 7>& range) {
  const auto past = [](float hue, float start) { return hue < start ? hue - start + 360 : hue - start; };
  const float along = past(degrees, range[0]);
  const float rise = past(range[1], range[0]);
  const float fall = past(range[3], range[2]);
  const float end = rise + past(range[2], range[1]) + fall;
  return clamped(std::min(along / std::max(rise, 1e-3F), (end - along) / std::max(fall, 1e-3F)));
}

RowChange hueSaturation(const Value& settings) {
  if (!settings["tint"].isNull()) {
    return ofColours([tint = floatsOf<3>(settings["tint"])](const Rgb& colour) {
      return Hsl{tint[0] / 360, clamped(tint[1] / 100), lightnessOf(lightened(colour, tint[2] / 100))}.rgb();
    });
  }
  std::vector<std::array<float, 7>> ranges;
  for (const auto& range : rowsOf<6, 7>(settings["ranges"])) {
    if (range[4] != 0 || range[5] != 0 || range[6] != 0) ranges.push_back(range);
  }
  return ofColours([all = floatsOf<3>(settings["all"]), ranges](Rgb colour) {
    const float hue = hueOf(colour) * 360;
    float turn = all[0];
    float gain = 1;
    float lightness = 0;
    for (const auto& range : ranges) {
      const float share = shareInRange(hue, range);
      turn += share * range[4];
      gain += share * (gainOf(range[5]) - 1);
      lightness += share * range[6] / 100;
    }
    colour = lightened(colour, std::clamp(lightness, -1.0F, 1.0F), leastOf(colour), greatestOf(colour));
    const Hsl hsl = Hsl::of(lightened(colour, all[2] / 100));
    return Hsl{(hue + turn) / 360, clamped(hsl.saturation * std::max(0.0F, gain) * gainOf(all[1])), hsl.lightness}
        .rgb();
  });
}

/// Vibrance leaves the brightest channel, and does least to strong colours and to skin. Both work on light.
RowChange vibrance(const Value& settings) {
  const auto amount = static_cast<float>(settings["vibrance"].number());
  const auto saturation = static_cast<float>(settings["saturation"].number());
  return ofColours([=, &curve = SrgbCurve::get()](Rgb colour) {
    const Hsv hsv = Hsv::of(colour);
    const float skin = clamped(1.5F - std::abs(hsv.hue * 360 - 20) / 20);
    const float gain =
        amount > 0 ? amount * (1 - hsv.saturation) * (1 - skin / 2) : amount * (1 - hsv.saturation / 2) * 0.75F;
    colour = inRange(mixed(grey(hsv.value), colour, 1 + gain));
    for (float& value : colour) value = curve.toLinear(value);
    colour = inRange(mixed(grey(0.288F * colour[0] + 0.712F * colour[1]), colour, 1 + saturation));
    for (float& value : colour) value = curve.toEncoded(value);
    return colour;
  });
}

/// How much a colour has of red, yellow, green, cyan, blue and magenta.
std::array<float, 6> hueSharesOf(const Rgb& colour) {
  std::array<float, 6> shares{};
  for (size_t band = 0; band < 3; band++) {
    const auto [least, most] = std::minmax(colour[(band + 1) % 3], colour[(band + 2) % 3]);
    shares[2 * band] = std::max(0.0F, colour[band] - most);
    shares[(2 * band + 3) % 6] = std::max(0.0F, least - colour[band]);
  }
  return shares;
}

RowChange blackAndWhite(const Value& settings) {
  return ofColours(
      [weights = floatsOf<6>(settings["weights"]), tint = floatsOf<3>(settings["tint"])](const Rgb& colour) {
        const std::array<float, 6> shares = hueSharesOf(colour);
        float level = leastOf(colour);
        for (size_t hue = 0; hue < shares.size(); hue++) level += shares[hue] * weights[hue];
        return withLuma(tint, clamped(level));
      });
}

/// The ranges are the six hues, and then whites, neutrals and blacks. Each adds cyan, magenta, yellow and black.
RowChange selectiveColour(const Value& settings) {
  return ofColours(
      [ranges = rowsOf<9, 4>(settings["ranges"]), isAbsolute = settings["absolute"].flag()](const Rgb& colour) {
        std::array<float, 9> shares{};
        std::ranges::copy(hueSharesOf(colour), shares.begin());
        shares[6] = 2 * leastOf(colour) - 1;
        shares[7] = 1 - std::abs(greatestOf(colour) - 0.5F) - std::abs(leastOf(colour) - 0.5F);
        shares[8] = 1 - 2 * greatestOf(colour);
        Rgb result = colour;
        for (size_t range = 0; range < shares.size(); range++) {
          for (size_t band = 0; band < 3 && shares[range] > 0; band++) {
            const float ink = 1 - colour[band];
            const float added =
                (ranges[range][band] + ranges[range][3] * (1 + ranges[range][band])) * (isAbsolute ? 1 : ink);
            result[band] -= shares[range] * std::clamp(added, -ink, colour[band]);
          }
        }
        return result;
      });
}

/// The filter multiplies light in XYZ.
RowChange photoFilter(const Value& settings) {
  using layered::operator*;  // NOLINT(misc-unused-using-decls): the check does not see operators being used
  const SrgbCurve& curve = SrgbCurve::get();
  const auto xyzOf = [&curve](Rgb colour) {
    for (float& value : colour) value = curve.toLinear(value);
    return layered::kSrgbToXyz * colour;
  };
  Rgb gains = xyzOf(floatsOf<3>(settings["color"]));
  for (size_t axis = 0; axis < 3; axis++) gains[axis] /= xyzOf(grey(1))[axis];
  gains = mixed(grey(1), gains, static_cast<float>(settings["density"].number()));
  return ofColours([=, &curve, toSrgb = layered::inverseOf(layered::kSrgbToXyz),
                    keeps = settings["keepsLuminosity"].flag()](const Rgb& colour) {
    const Rgb xyz = xyzOf(colour);
    Rgb filtered = inRange(toSrgb * Rgb{xyz[0] * gains[0], xyz[1] * gains[1], xyz[2] * gains[2]});
    for (float& value : filtered) value = curve.toEncoded(value);
    return keeps ? withLuma(filtered, lumaOf(colour)) : filtered;
  });
}

/// Each row weighs red, green, blue and a fourth channel, and adds a constant.
RowChange channelMixer(const Value& settings) {
  return ofColours([rows = rowsOf<3, 5>(settings["rows"])](const Rgb& colour) {
    const auto channel = [&](int band) {
      return rows[band][0] * colour[0] + rows[band][1] * colour[1] + rows[band][2] * colour[2] + rows[band][4];
    };
    return Rgb{channel(0), channel(1), channel(2)};
  });
}

RowChange threshold(const Value& settings) {
  const float level =
      static_cast<float>(settings["level"].number() - (settings["depth"].integer() == 8 ? 0.5 : 0)) / 255;
  return ofColours([level](const Rgb& colour) { return grey(lumaOf(colour) >= level ? 1 : 0); });
}

RowChange gradientMap(std::vector<Pixel> ramp) {
  return ofColours([ramp = std::move(ramp)](const Rgb& colour) {
    return ramp[std::lrint(clamped(lumaOf(colour)) * static_cast<float>(ramp.size() - 1))].colour;
  });
}

RowChange colourLookup(std::vector<Pixel> table, int side) {
  return ofColours([table = std::move(table), side](const Rgb& colour) {
    Rgb shares{};
    size_t first = 0;
    for (int band = 2; band >= 0; band--) {
      const float position = colour[band] * static_cast<float>(side - 1);
      const int step = std::min(static_cast<int>(position), side - 2);
      shares[band] = position - static_cast<float>(step);
      first = first * side + step;
    }
    const auto alongRed = [&](size_t at) { return mixed(table[at].colour, table[at + 1].colour, shares[0]); };
    const auto alongGreen = [&](size_t at) { return mixed(alongRed(at), alongRed(at + side), shares[1]); };
    return mixed(alongGreen(first), alongGreen(first + static_cast<size_t>(side) * side), shares[2]);
  });
}

}  // namespace

RowChange adjustmentOf(const Value& settings, std::vector<Pixel> table, Channels channels) {
  if (RowChange tone = toneAdjustmentOf(settings, channels)) return tone;
  const std::string& type = settings["type"].text();
  if (type == "hue-saturation") return hueSaturation(settings);
  if (type == "vibrance") return vibrance(settings);
  if (type == "black-white") return blackAndWhite(settings);
  if (type == "selective-color") return selectiveColour(settings);
  if (type == "photo-filter") return photoFilter(settings);
  if (type == "channel-mixer") return channelMixer(settings);
  if (type == "threshold") return threshold(settings);
  if (type == "gradient-map" && !table.empty()) return gradientMap(std::move(table));
  const int side = settings["table"]["height"].integer(0);
  if (side >= 2 && std::ssize(table) == int64_t{side} * side * side) return colourLookup(std::move(table), side);
  if (type == "color-lookup" && side == 0) return [](std::span<Pixel> /*row*/) {};
  throw Error(ErrorCode::Internal, "the adjustment " + type + " is unknown");
}

}  // namespace pixmill::filters
