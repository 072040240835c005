#include "formats/webp/animation_encoder.h"

#include "core/thread_pool.h"

namespace pixmill::webp {
namespace {

constexpr int64_t kPixelsForAThread = 1'500'000;
constexpr int64_t kMostWaitingPixels = 12'000'000;
constexpr int kFramesForAThread = 24;

/// One clear pixel, without loss: five prefix codes of the one symbol 0, and so no pixel data.
EncodedImage nothing() {
  EncodedImage image{{}, true};
  image.add("VP8L", std::array<uint8_t, 8>{0x2f, 0, 0, 0, 0x10, 0x88, 0x88, 0x08});
  return image;
}

}  // namespace

AnimationEncoder::AnimationEncoder(const EncodeOptions& options, FileWriter& writer, Context& context)
    : options_(options), writer_(writer), context_(context), patches_(options) {
  // The scale of our encoder is fitted to photos. On the dither and flat colour of animations it is a step finer than
  // libwebp's.
  if (!options.lossless && options.quality > 30 && options.quality < 100) options_.quality--;
}

void AnimationEncoder::add(const Plane& frame, int delay) {
  Patch patch = patches_.patchFor(frame);
  placings_.push_back({patch.area, delay, patch.blends});
  if (patch.area.empty()) return;
  std::vector<Plane> planes;
  planes.push_back(std::move(patch.pixels));
  images_.push_back(
      imageOf(stripsOf(Raster({patch.area.size(), {ColourModel::Rgb, true}}, std::move(planes))), options_));
  waitingPixels_ += patch.area.size().area();
  const int threads = availableThreads();
  if (waitingPixels_ >= std::min(kPixelsForAThread * threads, kMostWaitingPixels) ||
      std::ssize(images_) >= kFramesForAThread * threads) {
    flush();
  }
}

void AnimationEncoder::flush() {
  const size_t parts = std::min<size_t>(availableThreads(), images_.size());
  std::vector<EncodedImage> encoded(images_.size());
  parallelFor(static_cast<int>(parts), [&](size_t part) {
    const size_t first = images_.size() * part / parts;
    const auto own = std::span(images_).subspan(first, images_.size() * (part + 1) / parts - first);
    std::ranges::move(encodeImages(own, options_, context_), &encoded[first]);
  });
  auto image = encoded.begin();
  for (const Placing& placing : placings_) {
    if (placing.area.empty()) {
      writer_.add(nothing(), {{0, 0, 1, 1}, placing.delay, true});
    } else {
      writer_.add(*image++, placing);
    }
  }
  placings_.clear();
  images_.clear();
  waitingPixels_ = 0;
}

}  // namespace pixmill::webp
