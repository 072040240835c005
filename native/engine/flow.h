#pragma once

#include <string>
#include <vector>

#include "core/value.h"
#include "strips/strip_source.h"

namespace pixmill {

/// The stages that a picture has been through, for the report.
class Trail {
 public:
  void add(std::string name, bool isLibvips);
  void addDecode(std::string_view format, bool isLibvips);

  /// `{ stages, pipeline, whyNotTuned }`, for a picture that ends in this format.
  Value describe(std::string_view format) const;

 private:
  struct Entry {
    std::string name;
    bool isLibvips;
  };

  std::string_view decodedFormat_ = "pixels";
  std::vector<Entry> stages_;
};

struct Flow {
  Strips strips;
  Trail trail;

  /// Goes on with the result of one more stage.
  void advance(Strips next, std::string name);
};

}  // namespace pixmill
