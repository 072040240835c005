#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/bytes.h"

namespace pixmill {

/// One of Photoshop's image resources, which is how JPEG, PNG and TIFF hold IPTC records and paths.
struct ImageResource {
  static constexpr uint16_t kIptc = 1028;

  uint16_t id = 0;
  std::string name;
  SharedBytes data;

  bool isPath() const { return id == 1025 || (id >= 2000 && id <= 2998); }
  bool namesClippingPath() const { return id == 2999; }
};

/// A damaged list ends where the damage starts.
std::vector<ImageResource> imageResourcesIn(const SharedBytes& block);
SharedBytes blockOf(std::span<const ImageResource> resources);

/// The IPTC records inside resource blocks, as TIFF stores them; empty when there are none.
SharedBytes iptcRecordsOf(const SharedBytes& resources);
/// The reverse of `iptcRecordsOf`.
SharedBytes resourcesWithIptc(ByteSpan records);

/// IPTC-IIM records. An id has the record's number in its high byte, and the data set's in its low one.
class Iptc {
 public:
  struct DataSet {
    uint16_t id;
    std::string bytes;
  };

  Iptc() = default;
  explicit Iptc(ByteSpan records);

  /// Not counting those that only state the version and the character set.
  bool empty() const;
  static bool isFraming(uint16_t id);
  std::vector<DataSet>& dataSets() { return dataSets_; }
  const std::vector<DataSet>& dataSets() const { return dataSets_; }

  /// As UTF-8.
  std::vector<std::string> values(uint16_t id) const;
  /// No values remove the data set.
  void set(uint16_t id, const std::vector<std::string>& values);
  SharedBytes records() const;

 private:
  void convertToUtf8();

  std::vector<DataSet> dataSets_;
};

}  // namespace pixmill
