#include "engine/build_info.h"

#include <vips/vips.h>

namespace pixmill {

Value describeBuild() {
  Value libraries;
  libraries.set("libvips", vips_version_string());
  return Value::Object{
      {"libraries", libraries}, {"simd", "none"}, {"tunedPaths", Value::Array()}, {"missing", Value::Array()}};
}

}  // namespace pixmill
