#include "core/error.h"
#include "formats/libvips/failure.h"
#include "ops/operation.h"
#include "picture/colour.h"
#include "picture/profile_file.h"
#include "picture/strip_colour.h"

namespace pixmill::filters {
namespace {

/// `profile` is the bytes of one, or "srgb", "p3" or "cmyk".
VImage convertProfile(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const Value& profile = node.args["profile"];
  const auto intent =
      static_cast<VipsIntent>(vips_enum_from_nick("", VIPS_TYPE_INTENT, node.args["intent"].text().c_str()));
  const std::string name = profile.text("");
  if (name == "srgb" && intent == VIPS_INTENT_PERCEPTUAL) return toSrgb(inputs.at(0), context);
  try {
    if (name == "srgb" || name == "p3" || name == "cmyk") return transformed(inputs.at(0), name, intent);
    const ProfileFile file(profile.bytes().span());
    return transformed(inputs.at(0), file.path(), intent);
  } catch (const vips::VError& error) {
    throw Error(ErrorCode::OperationFailed, "it cannot be converted to that profile (" + hintFrom(error) +
                                                "); give an RGB, grey or CMYK output profile");
  }
}

bool takes(const Node& node, std::span<const Strips> /*inputs*/) {
  return node.args["profile"].text("") == "srgb" && node.args["intent"].text() == "perceptual";
}

Strips stage(const Node& /*node*/, std::vector<Strips> inputs, const StageScope& scope) {
  return inProfile(std::move(inputs[0]), {}, scope.cache, scope.context);
}

const RegisterOperation kConvertProfile({.name = "convert-profile",
                                         .arguments = "profile intent",
                                         .kind = OperationKind::Point,
                                         .apply = convertProfile,
                                         .kernel = {.takes = takes, .stage = stage}});

}  // namespace
}  // namespace pixmill::filters
