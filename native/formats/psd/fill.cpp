#include "formats/psd/fill.h"

#include <cmath>

#include "formats/layered/bounds.h"
#include "formats/layered/embedded_picture.h"
#include "formats/psd/descriptor.h"
#include "formats/psd/mask.h"
#include "formats/psd/paint.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill::psd {
namespace {

constexpr double kWidestStroke = 10'000;

enum class Alignment { Inside, Centre, Outside };

Alignment alignmentOf(const Value& stroke) {
  const std::string name = stroke["strokeStyleLineAlignment"].text("");
  return name.ends_with("Inside")    ? Alignment::Inside
         : name.ends_with("Outside") ? Alignment::Outside
                                     : Alignment::Centre;
}

/// A stroke on one side of its outline is half of one that is twice as wide.
Pen penOf(const Value& stroke) {
  const bool isInPoints = stroke["strokeStyleLineWidth unit"].text("") == "#Pnt";
  const double unit = isInPoints ? stroke["strokeStyleResolution"].number(72) / 72 : 1;
  const double width = std::clamp(stroke["strokeStyleLineWidth"].number(1) * unit, 0.0, kWidestStroke);
  const auto endOf = [&](const char* key) {
    const std::string name = stroke[key].text("");
    if (name.find("Round") != std::string::npos) return Pen::End::Round;
    return name.ends_with("SquareCap") || name.ends_with("MiterJoin") ? Pen::End::Sharp : Pen::End::Cut;
  };
  Pen pen{.width = alignmentOf(stroke) == Alignment::Centre ? width : 2 * width,
          .cap = endOf("strokeStyleLineCapType"),
          .join = endOf("strokeStyleLineJoinType"),
          .miterLimit = std::clamp(stroke["strokeStyleMiterLimit"].number(100), 1.0, 500.0),
          .dashOffset = stroke["strokeStyleLineDashOffset"].number(0) * width};
  for (const Value& dash : stroke["strokeStyleLineDashSet"].items())
    pen.dashes.push_back(std::max(0.0, dash.number(0)) * width);
  return pen;
}

/// Float samples from 0 to 1, weighted by alpha, of a paint that shows through `coverage`.
VImage weightedThrough(const VImage& paint, const VImage& coverage) {
  const VImage samples = paint / fullScaleOf(paint);
  const VImage alpha = samples[paint.bands() - 1] * coverage;
  return (samples.extract_band(0, VImage::option()->set("n", paint.bands() - 1)) * alpha).bandjoin(alpha);
}

}  // namespace

Point referencePointOf(const Record& record) {
  const SharedBytes* block = record.block({"fxrp"});
  if (block == nullptr || block->size() < 16) return {};
  ByteReader in(block->span());
  const Point point{in.f64(), in.f64()};
  return std::abs(point.x) < layered::kFarthest && std::abs(point.y) < layered::kFarthest ? point : Point{};
}

Rect gradientBoxOf(const File& file, const Record& record, const Rect& bounds) {
  Rect box = bounds;
  if (const SharedBytes* outline = outlineOf(record); outline != nullptr && Path::isEnabled(outline->span())) {
    const Path path(outline->span(), file.size);
    if (!path.coversOutside()) box = isFill(record) ? path.bounds() : path.bounds().intersect(box);
  }
  if (const Mask mask(file, record); mask.has(MaskPart::Kind::Painted) && mask.outside() == 0)
    box = box.intersect(mask.bounds());
  return box.empty() ? bounds : box;
}

Fill::Fill(const Document& document, const Record& record)
    : document_(document), record_(record), stroke_(descriptorIn(record.block({"vstk"}), 4)) {
  if (const SharedBytes* outline = outlineOf(record); outline != nullptr && Path::isEnabled(outline->span())) {
    outline_.emplace(outline->span(), document.file.size);
  }
  if (stroke_["fillEnabled"].flag(true)) {
    const SharedBytes* plain = record.block({"SoCo", "GdFl", "PtFl"});
    const Value settings = plain != nullptr ? descriptorIn(plain, 4) : descriptorIn(record.block({"vscg"}), 8);
    paint_ = anyPaint(settings, document.space, document.patterns);
    isDrawable_ = !paint_.isNull();
  }
  if (outline_ && stroke_["strokeEnabled"].flag()) {
    strokePaint_ = anyPaint(stroke_["strokeStyleContent"], document.space, document.patterns);
    isDrawable_ &= !strokePaint_.isNull();
  }
}

bool Fill::showsThroughOutline() const {
  return outline_ && !paint_.isNull() && strokePaint_.isNull() && !isOpaque(paint_);
}

Rect Fill::bounds() const {
  if (paint_.isNull() && strokePaint_.isNull()) return {};
  const File& file = document_.file;
  const Rect canvas{0, 0, file.size.width, file.size.height};
  if (outline_ && !strokePaint_.isNull() && !outline_->coversOutside()) {
    if (alignmentOf(stroke_) == Alignment::Inside && !outline_->isOpen()) return outline_->bounds().intersect(canvas);
    return layered::enclosing(outline_->bounds(), outline_->stroked(penOf(stroke_)).bounds()).intersect(canvas);
  }
  const Mask mask(file, record_);
  return mask.has(MaskPart::Kind::Vector) && mask.outside() == 0 ? mask.bounds().intersect(canvas) : canvas;
}

VImage Fill::paintOver(const Value& paint, const Area& area, Size size, Context& context) const {
  const Size canvas = document_.file.size;
  const bool follows = paint["followsLayer"].flag();
  const Rect whole{0, 0, canvas.width, canvas.height};
  const Rect box = follows ? gradientBoxOf(document_.file, record_, whole) : whole;
  const Point zoom{1.0 * size.width / area.width, 1.0 * size.height / area.height};
  const auto rounded = [](double length) { return layered::coordinate(std::round(length)); };
  const Point origin = follows ? referencePointOf(record_) : Point{};
  const PaintFrame frame{size,
                         {rounded((box.x - area.x) * zoom.x), rounded((box.y - area.y) * zoom.y),
                          rounded(box.width * zoom.x), rounded(box.height * zoom.y)},
                         {(origin.x - area.x) * zoom.x, (origin.y - area.y) * zoom.y},
                         zoom.x};
  return paintPicture(paint, frame, document_.space, document_.patterns, context);
}

VImage Fill::outlinePicture(const Area& area, Size size, Context& context) const {
  if (!outline_) throw layered::changedError();
  return outline_->picture(area, size, context);
}

VImage Fill::strokePicture(const Area& area, Size size, Context& context) const {
  if (!outline_) throw layered::changedError();
  Pen pen = penOf(stroke_);
  const Alignment alignment = outline_->isOpen() ? Alignment::Centre : alignmentOf(stroke_);
  if (alignment != alignmentOf(stroke_)) pen.width /= 2;
  VImage coverage = outline_->stroked(pen).picture(area, size, context) / 255;
  if (alignment != Alignment::Centre) {
    const VImage inside = outlinePicture(area, size, context) / 255;
    coverage = coverage * (alignment == Alignment::Inside ? inside : 1 - inside);
  }
  const double opacity = std::clamp(stroke_["strokeStyleOpacity"].number(100) / 100, 0.0, 1.0);
  return weightedThrough(paintOver(strokePaint_, area, size, context), coverage * opacity);
}

VImage Fill::picture(const Area& area, Size size, Context& context) const {
  if (!isDrawable_ || (paint_.isNull() && strokePaint_.isNull())) return layered::transparentPicture(size);
  VImage paint = paintOver(paint_.isNull() ? strokePaint_ : paint_, area, size, context);
  if (!outline_ || !isCutToOutline(record_)) return paint;
  const int colours = paint.bands() - 1;
  VImage shape = weightedThrough(paint, outlinePicture(area, size, context) * (paint_.isNull() ? 0 : 1.0 / 255));
  if (!strokePaint_.isNull()) {
    const VImage stroke = strokePicture(area, size, context);
    if (stroke.bands() == shape.bands()) shape = stroke + shape * (1 - stroke[colours]);
  }
  // Division by zero gives zero.
  const VImage samples =
      (shape.extract_band(0, VImage::option()->set("n", colours)) / shape[colours]).bandjoin(shape[colours]);
  const VImage drawn = samples.linear(fullScaleOf(paint), 0.5).cast(paint.format());
  return inMemory(withBlob(drawn.copy(VImage::option()->set("interpretation", paint.interpretation())),
                           VIPS_META_ICC_NAME, profileOf(paint).span()),
                  context);
}

}  // namespace pixmill::psd
