#pragma once

#include "formats/format.h"
#include "formats/psd/colour_space.h"

namespace pixmill::psd {

class PsdReader final : public Reader {
 public:
  PsdReader(const Source& source, Context& context);

  const Header& header() const override { return header_; }
  vips::VImage load(const LoadRequest& request, Context& context) const override;
  vips::VImage loadLayer(const Value& ref, Context& context) const override;

  const File& file() const { return file_; }
  const ColourSpace& space() const { return space_; }

 private:
  File file_;
  ColourSpace space_;
  Header header_;
};

}  // namespace pixmill::psd
