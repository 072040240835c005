#pragma once

#include "formats/format.h"
#include "formats/xcf/stored_tiles.h"

namespace pixmill::xcf {

class XcfReader final : public Reader {
 public:
  XcfReader(const Source& source, Context& context);

  const Header& header() const override { return header_; }
  /// XCF has no flat picture of its own. This is the empty canvas, which is all there is of a file without layers.
  vips::VImage load(const LoadRequest& request, Context& context) const override;
  vips::VImage loadLayer(const Value& ref, Context& context) const override;
  bool looksTruncated() const override { return file_->endedEarly; }

  const std::shared_ptr<const OpenFile>& file() const { return file_; }

 private:
  std::shared_ptr<const OpenFile> file_;
  Header header_;
};

}  // namespace pixmill::xcf
