#pragma once

#include "formats/format.h"
#include "formats/psd/document.h"

namespace pixmill::psd {

class PsdReader final : public Reader {
 public:
  PsdReader(const Source& source, Context& context);

  const Header& header() const override { return header_; }
  vips::VImage load(const LoadRequest& request, Context& context) const override;
  /// Beside the `ref` of a layer or mask, to which `width` and `height` may be added to have it drawn at that size, and
  /// for a shape the `part` of its bounds to draw:
  ///   { record, outline: true, width, height }    the outline of a shape, as a mask
  ///   { record, lookup: true }                    the table of a Color Lookup
  ///   { paint, width, height, box, origin, scale }  a paint, as `PaintFrame` describes
  vips::VImage loadLayer(const Value& ref, Context& context) const override;

  const File& file() const { return document_.file; }
  const ColourSpace& space() const { return document_.space; }

 private:
  VImage contentPicture(const Record& record, Size size, const Value& part, Context& context) const;

  Document document_;
  Header header_;
};

}  // namespace pixmill::psd
