#include "formats/webp/alpha_encoder.h"

#include <cstring>
#include <utility>
#include <vector>

#include "formats/png/deflate/alphabet.h"
#include "formats/webp/predictor.h"
#include "formats/webp/prefix_writer.h"

// RFC 9649: section 2.7.1.2 for the chunk, and section 3 for the lossless stream, whose green is the alpha.

namespace pixmill::webp {
namespace {

constexpr uint8_t kCompressed = 1;
constexpr size_t kLongestCopy = 4096;
/// Distances up to this name places near the pixel.
constexpr uint32_t kNearCodes = 120;
constexpr size_t kFarthest = (size_t{1} << 20) - kNearCodes;

/// A literal when `distanceCode` is 0.
struct Token {
  uint32_t value;
  uint32_t distanceCode;
};

/// Greedy. Masks are mostly runs and rows like the one above, so those come first, and one earlier place after them.
std::vector<Token> tokensOf(ByteSpan samples, size_t width, size_t shortestCopy, Context& context) {
  constexpr int kHashBits = 14;
  // By their codes, from 1.
  const std::array<size_t, 4> nearby{width, 1, width + 1, std::max<size_t>(width - 1, 1)};
  std::vector<uint32_t> places(size_t{1} << kHashBits);
  std::vector<Token> tokens;
  for (size_t at = 0; at < samples.size();) {
    if (tokens.size() % 4096 == 0) context.checkCancelled();
    const uint8_t* const here = samples.data() + at;
    const size_t limit = std::min(kLongestCopy, samples.size() - at);
    Token best{*here, 0};
    size_t worth = shortestCopy - 1;
    const auto consider = [&](size_t distance, size_t code, size_t cost) {
      if (distance > at || limit < 4 || png::load<uint32_t>(here) != png::load<uint32_t>(here - distance)) return;
      const size_t length = png::commonLength(here, here - distance, limit);
      if (length <= worth + cost) return;
      best = {static_cast<uint32_t>(length), static_cast<uint32_t>(code)};
      worth = length - cost;
    };
    for (size_t i = 0; i < nearby.size(); i++) consider(nearby[i], i + 1, i < 2 ? 0 : 1);
    if (limit >= 4) {
      uint32_t& place = places[png::load<uint32_t>(here) * 0x9e3779b1U >> (32 - kHashBits)];
      const size_t distance = at - std::exchange(place, static_cast<uint32_t>(at));
      // After a copy from afar, a run that it cut short would cost a copy of its own.
      if (distance > 0 && distance <= kFarthest) consider(distance, distance + kNearCodes, 4 + worth / 2);
    }
    tokens.push_back(best);
    at += best.distanceCode == 0 ? 1 : best.value;
  }
  return tokens;
}

/// A length or distance, as a symbol and the bits after it.
struct Ranged {
  explicit Ranged(uint32_t value)
      : extraBits(static_cast<int>(std::bit_width((value - 1) | 2)) - 2),
        symbol(((value - 1) >> extraBits) + 2 * extraBits),
        extra((value - 1) & ((1U << extraBits) - 1)) {}

  int extraBits;
  uint32_t symbol;
  uint32_t extra;
};

/// The codes and the pixels of an image that has only green.
void writeImage(const std::vector<Token>& tokens, PrefixWriter& writer) {
  std::array<uint32_t, 256 + 24> greens{};
  std::array<uint32_t, 40> distances{};
  for (const auto& [value, distanceCode] : tokens) {
    greens[distanceCode == 0 ? value : 256 + Ranged(value).symbol]++;
    if (distanceCode != 0) distances[Ranged(distanceCode).symbol]++;
  }
  const PrefixCode green = writer.define(greens);
  for (int channel = 0; channel < 3; channel++) writer.define({});
  const PrefixCode distance = writer.define(distances);
  for (const auto& [value, distanceCode] : tokens) {
    if (distanceCode == 0) {
      writer.symbol(green, value);
      continue;
    }
    const Ranged length(value);
    const Ranged place(distanceCode);
    writer.symbol(green, 256 + length.symbol);
    writer.bits(length.extra, length.extraBits);
    writer.symbol(distance, place.symbol);
    writer.bits(place.extra, place.extraBits);
  }
}

Buffer plainChunkOf(const Plane& alpha, Context& context) {
  const auto [width, height] = alpha.size();
  Buffer samples(alpha.size().area());
  for (int y = 0; y < height; y++) std::memcpy(samples.data() + size_t{1} * width * y, alpha.row(y), width);
  PrefixWriter writer;
  writer.bits(kCompressed, 8);
  writer.bits(0, 3);  // no transform, no colour cache, and one group of codes
  writeImage(tokensOf(samples.span(), width, 4, context), writer);
  return writer.finish();
}

Buffer predictedChunkOf(const Plane& alpha, Context& context) {
  const PredictedPlane predicted = predict(alpha, context);
  PrefixWriter writer;
  writer.bits(kCompressed, 8);
  writer.bits(1, 3);  // a transform, which is the predictor
  writer.bits(PredictedPlane::kTileBits - 2, 3);
  writer.bits(0, 1);  // its modes have no colour cache
  writeImage(tokensOf(predicted.modes.span(), predicted.tilesAcross, 4, context), writer);
  writer.bits(0, 3);  // no other transform, no colour cache, and one group of codes
  // A residual takes only a bit or two as a literal.
  writeImage(tokensOf(predicted.residuals.span(), alpha.size().width, 12, context), writer);
  return writer.finish();
}

}  // namespace

Buffer encodeAlpha(const Plane& alpha, Context& context) {
  Buffer plain = plainChunkOf(alpha, context);
  // Outlines gain nothing from a predictor; shadows and gradients, which take more than this, do.
  constexpr int kPixelsPerByte = 48;
  if (static_cast<int64_t>(plain.size()) < alpha.size().area() / kPixelsPerByte + 256) return plain;
  Buffer predicted = predictedChunkOf(alpha, context);
  return std::move(predicted.size() < plain.size() ? predicted : plain);
}

}  // namespace pixmill::webp
