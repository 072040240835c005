#pragma once

#include <string>
#include <vector>

#include "core/context.h"
#include "core/source.h"

namespace pixmill::svg {

/// An SVG document as librsvg can draw it, and what it will still leave out.
struct Drawing {
  Source source;
  /// Such as "a linked picture".
  std::vector<std::string> undrawn;
  /// The values of `font-family`, where it has any text.
  std::vector<std::string> fontLists;
  /// Its size is in inches, millimetres or the like.
  bool hasPhysicalSize = false;
  /// Where attributes can be added to the root element, if that has neither a size nor a view box; else 0.
  size_t unsizedRoot = 0;
  bool declaresEntities = false;
};

/// UTF-16 becomes UTF-8, CSS variables become their values, and embedded pictures become PNG where librsvg would not
/// read them. Markup that is broken is left for librsvg to refuse.
Drawing prepare(const Source& source, Context& context);

/// For a drawing with an `unsizedRoot`. Without a size, librsvg measures the ink but draws from the origin, so one mark
/// at the origin makes that measure the size to give it.
Source withMarkAtOrigin(const Drawing& drawing);
Source withSize(const Drawing& drawing, Size size);

bool isUtf16(std::string_view text);
/// For a document that `isUtf16`.
std::string utf8Document(ByteSpan text);

}  // namespace pixmill::svg
