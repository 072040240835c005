#include "metadata/policy.h"

#include "metadata/exif.h"
#include "metadata/iptc.h"
#include "metadata/xmp.h"

namespace pixmill {

Metadata metadataForOutput(const Metadata& input, Size size, MetadataPolicy policy) {
  Metadata output = input;
  output.exif = exifForOutput(input, size, policy);
  output.xmp = xmpForOutput(input.xmp, policy);
  output.iptc = iptcForOutput(input.iptc, policy);
  return output;
}

}  // namespace pixmill
