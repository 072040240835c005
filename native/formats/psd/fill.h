#pragma once

#include "core/value.h"
#include "formats/psd/document.h"
#include "formats/psd/path.h"

namespace pixmill::psd {

/// What a fill or shape layer is drawn from. 16-bit and 32-bit documents, and some writers, store no pixels for it.
class Fill {
 public:
  Fill(const Document& document, const Record& record);

  /// False when its paint or its stroke's is one that cannot be drawn.
  bool isDrawable() const { return isDrawable_; }
  /// Whether effects follow its outline, and not the opacity of a gradient within that.
  bool showsThroughOutline() const;
  /// Where it is drawn when it has no pixels: the canvas, or the part of it that may show.
  Rect bounds() const;
  /// `area` of the canvas, at `size`.
  VImage picture(const Area& area, Size size, Context& context) const;
  /// The same of its outline alone, as a mask.
  VImage outlinePicture(const Area& area, Size size, Context& context) const;

 private:
  VImage paintOver(const Value& paint, const Area& area, Size size, Context& context) const;
  VImage strokePicture(const Area& area, Size size, Context& context) const;

  const Document& document_;
  const Record& record_;
  std::optional<Path> outline_;
  /// Null when it is off.
  Value paint_;
  Value strokePaint_;
  Value stroke_;
  bool isDrawable_ = true;
};

/// What a gradient that follows the layer spans: its `bounds`, narrowed to its outline and its mask.
Rect gradientBoxOf(const File& file, const Record& record, const Rect& bounds);
/// Where a layer's patterns start.
Point referencePointOf(const Record& record);

}  // namespace pixmill::psd
