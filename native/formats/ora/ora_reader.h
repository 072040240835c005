#pragma once

#include "formats/format.h"
#include "formats/layered/embedded_picture.h"
#include "formats/layered/xml.h"

namespace pixmill::ora {

constexpr std::string_view kMimeType = "image/openraster";

class OraReader final : public Reader {
 public:
  /// A layer or stack. A `ref` is its index.
  struct Entry {
    const layered::XmlElement* element = nullptr;
    /// Null for a stack, and for an element without a file.
    const layered::ZipMember* member = nullptr;
    layered::EmbeddedShape shape;
    Value blend;
  };

  OraReader(const Source& source, Context& context);

  const Header& header() const override { return header_; }
  vips::VImage load(const LoadRequest& request, Context& context) const override;
  vips::VImage loadLayer(const Value& ref, Context& context) const override;

  const layered::ZipReader& archive() const { return archive_; }
  const layered::XmlElement& image() const { return image_; }
  const Entry& entry(const Value& ref) const;

 private:
  std::vector<LayerInfo> layersIn(const layered::XmlElement& stack, size_t depth, Context& context);
  LayerInfo describe(const layered::XmlElement& element, size_t depth, Context& context);

  layered::ZipReader archive_;
  layered::XmlElement image_;
  std::vector<Entry> entries_;
  std::map<const layered::ZipMember*, layered::EmbeddedShape> shapes_;
  Header header_;
};

/// Whether a child of a stack is one of its layers, rather than another program's addition.
bool isLayerElement(const layered::XmlElement& element);

}  // namespace pixmill::ora
