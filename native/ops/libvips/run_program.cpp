#include "core/error.h"
#include "formats/libvips/program.h"
#include "metadata/icc.h"
#include "ops/operation.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill {
namespace {

/// `args` are a program, whose one result must be an engine picture.
VImage run(const Node& node, const std::vector<VImage>& inputs, Context& /*context*/) {
  const VImage result = runProgram(node.args, inputs).at(0);
  const VipsBandFormat format = result.format();
  const bool hasSamples = format == VIPS_FORMAT_UCHAR || format == VIPS_FORMAT_USHORT;
  if (sizeOf(result) != node.size || !hasSamples || result.bands() > colourBandsOf(result) + 1) {
    throw Error(ErrorCode::Internal, "a program did not give the picture that it states");
  }
  const VImage picture =
      result.copy(VImage::option()->set("interpretation", interpretationOf(result.bands(), format, isCmyk(result))));
  const std::string_view space = isGrey(picture) ? "GRAY" : isCmyk(picture) ? "CMYK" : "RGB ";
  return profileSpaceOf(profileOf(picture).span()) == space ? picture : withBlob(picture, VIPS_META_ICC_NAME, {});
}

const RegisterOperation kProgram({"program", "inputs steps results readsRows", OperationKind::Whole, run});
const RegisterOperation kRowProgram({"row-program", "inputs steps results readsRows", OperationKind::Point, run});

}  // namespace
}  // namespace pixmill
