#include <cmath>

#include "ops/filters/adjustments.h"
#include "ops/filters/colour_models.h"
#include "ops/filters/spline.h"

namespace pixmill::filters {
namespace {

using Curve = std::function<float(float)>;

float floatOf(const Value& value) { return static_cast<float>(value.number(0)); }

/// The cubic from 0 to `rise` over `width`, with these slopes at its ends.
float hermite(float x, float width, float rise, float slopeIn, float slopeOut) {
  const float t = x / width;
  return rise * t * t * (3 - 2 * t) + width * t * (1 - t) * (slopeIn * (1 - t) - slopeOut * t);
}

/// A gain up to mid grey, which then eases into white. Past 100 it is applied twice.
float brightened(float x, float amount) {
  if (amount > 100) return brightened(brightened(x, 100), amount - 100);
  const float gain = std::exp2(amount / 110);
  const float knee = 0.5F / gain;
  if (x <= knee) return x * gain;
  return clamped(0.5F + hermite(x - knee, 1 - knee, 0.5F, gain, std::max(0.1F, 1 / (1 + 12 * (gain - 1)))));
}

/// The inverse of `brightened`.
float darkened(float x, float amount) {
  if (x >= 1) return 1;
  float least = 0;
  for (int halvings = 1; halvings < 20; halvings++) {
    const float step = std::ldexp(1.0F, -halvings);
    if (brightened(least + step, amount) <= x) least += step;
  }
  return least;
}

Curve brightnessContrast(const Value& settings) {
  const float brightness = std::clamp(floatOf(settings["brightness"]), -150.0F, 150.0F);
  const float contrast = std::clamp(floatOf(settings["contrast"]) / 100, -1.0F, 1.0F);
  if (settings["legacy"].flag()) {
    return [shift = brightness / 255, contrast](float x) {
      constexpr float kMiddle = 127.0F / 255;
      if (contrast <= 0) return (x - kMiddle) * (1 + contrast) + kMiddle + shift;
      return (x + shift - kMiddle) / std::max(1e-3F, 1 - contrast) + kMiddle;
    };
  }
  return [brightness, bend = 0.76F * contrast](float x) {
    const float lit = brightness >= 0 ? brightened(x, brightness) : darkened(x, -brightness);
    const float fromEnd = std::min(lit, 1 - lit);
    const float bent = fromEnd * (1 - bend + 2 * bend * fromEnd);
    return lit < 0.5F ? bent : 1 - bent;
  };
}

/// Near black, where a power would be infinitely steep, the slope is 2 to the gamma.
float withGamma(float x, float gamma) {
  const float toe = gamma > 1 ? 2 * std::exp2(gamma * gamma / (1 - gamma)) : 0;
  if (x >= toe) return std::pow(x, 1 / gamma);
  const float rise = std::pow(toe, 1 / gamma);
  return hermite(x, toe, rise, std::min(std::exp2(gamma), 3 * rise / toe), rise / toe / gamma);
}

/// Black and white of the input and of the output, from 0 to 255, and gamma in hundredths.
Curve levels(const Value& numbers) {
  std::array<float, 5> stored{0, 255, 0, 255, 100};
  if (numbers.items().size() == stored.size()) std::ranges::transform(numbers.items(), stored.begin(), floatOf);
  return [stored](float x) {
    const auto [black, white, outBlack, outWhite, gamma] = stored;
    const float share =
        withGamma(clamped((x * 255 - black) / std::max(1.0F, white - black)), std::clamp(gamma / 100, 0.01F, 9.99F));
    return (outBlack + share * (outWhite - outBlack)) / 255;
  };
}

Curve exposure(const Value& settings) {
  return [encoding = floatOf(settings["encoding"]),
          gain = std::exp2(std::clamp(floatOf(settings["stops"]), -20.0F, 20.0F)), offset = floatOf(settings["offset"]),
          gamma = std::max(0.01F, floatOf(settings["gamma"]))](float x) {
    return std::pow(clamped(std::pow(x, encoding) * gain + offset), 1 / (gamma * encoding));
  };
}

/// Shadows move black, highlights move white, and midtones the gamma.
Curve balance(const Value& settings, int channel) {
  std::array<Rgb, 3> shifts{};
  for (size_t range = 0; range < 3; range++) {
    for (size_t band = 0; band < 3; band++)
      shifts[range][band] = floatOf(settings["shifts"].items().at(range).items().at(band));
  }
  const auto& [shadows, midtones, highlights] = shifts;
  const bool keeps = settings["keepsLuminosity"].flag();
  const float black = (keeps ? composite::greatestOf(shadows) : 0) - shadows[channel];
  const float white = highlights[channel] - (keeps ? composite::leastOf(highlights) : 0);
  const float middle =
      midtones[channel] + (keeps ? -lightnessOf(midtones) : (shadows[channel] + highlights[channel]) / 2);
  return levels(
      Value::Array{std::max(0.0F, black), 255 - std::max(0.0F, white), 0, 255, 100 * std::exp2(middle / 100)});
}

/// `channel` is from 0 to 3.
Curve curveOf(const Value& settings, int channel) {
  const std::string& type = settings["type"].text();
  if (type == "brightness-contrast") return brightnessContrast(settings);
  if (type == "exposure") return exposure(settings);
  if (type == "color-balance") return balance(settings, channel);
  if (type == "invert") return [](float x) { return 1 - x; };
  if (type != "levels" && type != "curves") return {};
  const auto stated = [&](int index) {
    const Value& numbers = settings["channels"].items().at(index);
    return type == "levels" ? levels(numbers) : Curve(Spline(numbers));
  };
  return [own = stated(channel + 1), all = stated(0)](float x) { return all(own(x)); };
}

RowChange posterize(const Value& settings) {
  const auto levels = static_cast<float>(std::clamp(settings["levels"].integer(), 2, 255));
  const float values = settings["depth"].integer() == 8 ? 256 : 32768;
  return [=](std::span<Pixel> row) {
    for (Pixel& pixel : row) {
      for (float& value : pixel.colour)
        value = std::floor(std::round(clamped(value) * (values - 1)) * levels / values) / (levels - 1);
    }
  };
}

}  // namespace

RowChange toneAdjustmentOf(const Value& settings, Channels channels) {
  if (settings["type"].text() == "posterize") return posterize(settings);
  std::vector<SampledCurve> curves;
  for (int band = 0; band < 3; band++) {
    const Curve curve = curveOf(settings, channels == Channels::Fourth ? 3 : band);
    if (!curve) return {};
    curves.emplace_back([&](float x) { return clamped(curve(x)); });
  }
  return [curves = std::move(curves)](std::span<Pixel> row) {
    for (Pixel& pixel : row) {
      for (int band = 0; band < 3; band++) pixel.colour[band] = curves[band](pixel.colour[band]);
    }
  };
}

}  // namespace pixmill::filters
