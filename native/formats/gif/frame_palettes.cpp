#include "formats/gif/frame_palettes.h"

namespace pixmill::gif {
namespace {

/// With fewer pixels than this, a table of 256 colours is a large part of the frame.
constexpr double kSmallFrame = 4096;
/// A third of a decibel.
constexpr double kNearlyAsGood = 1.08;
constexpr double kShareOfSourceError = 0.9;
/// 31 dB. A source palette that does worse lacks a colour that was added, or the shades of a smooth edge.
constexpr double kMostAllowedError = 50;

}  // namespace

void FramePalettes::measureBy(const palette::Colours& sourcePalette) {
  if (!sourcePalette.empty()) source_ = std::make_unique<const palette::ColourMap>(sourcePalette);
}

FramePalettes::Choice FramePalettes::choose(const RgbaView& pixels, bool needsClear, Context& context) {
  if (auto colours = isLossless_ ? palette::coloursIn(pixels, settings_.colours) : std::nullopt) {
    palette::sortPalette(*colours);
    const bool hasRoom = std::ssize(*colours) < settings_.colours;
    // Later frames mark what has not changed as clear.
    if (colours->front() != 0 && hasRoom && (needsClear || (isAnimation_ && !global_))) {
      colours->insert(colours->begin(), 0);
    }
    if (colours->front() == 0 || !needsClear) return exactChoice(*colours);
  }
  isLossless_ = false;
  return reducedChoice(pixels, needsClear, context);
}

FramePalettes::Choice FramePalettes::exactChoice(const palette::Colours& colours) {
  const auto isGlobal = [&](PackedRgba colour) { return global_->indexOf(colour) >= 0; };
  return global_ && std::ranges::all_of(colours, isGlobal) ? Choice{global_} : withNewMap(colours);
}

FramePalettes::Choice FramePalettes::reducedChoice(const RgbaView& pixels, bool needsClear, Context& context) {
  palette::Histogram histogram = palette::histogramOf(pixels, settings_.histogramBins(), context);
  histogram.hasClear =
      histogram.hasClear || needsClear || (isAnimation_ && !global_ && settings_.colours > kFewColours);
  const bool isSmall = global_ && histogram.weight() < kSmallFrame;
  const bool canReuse = global_ && (global_->colours()[0] == 0 || !histogram.hasClear);
  Choice reused{global_, canReuse ? palette::meanError(histogram, *global_) : HUGE_VAL};
  if (isSmall && reused.error <= usualError_ * 2) return reused;

  palette::Settings settings = settings_;
  if (source_)
    settings.allowedError = std::min(palette::meanError(histogram, *source_) * kShareOfSourceError, kMostAllowedError);
  if (isSmall) settings.allowedError = std::max(settings.allowedError, usualError_);
  Choice own = withNewMap(palette::choosePalette(histogram, settings, context));
  own.error = palette::meanError(histogram, *own.map);
  if (!isSmall) usualError_ = own.error;
  return reused.error <= own.error * kNearlyAsGood ? reused : own;
}

FramePalettes::Choice FramePalettes::withNewMap(const palette::Colours& colours) {
  const auto map = std::make_shared<const palette::ColourMap>(colours);
  if (!global_) global_ = map;
  return {map, 0, map != global_};
}

}  // namespace pixmill::gif
