// Any operation of the catalogue, by name. `args` are described by `VipsCall` in lib/procedures/vips/call.ts.
#include "core/error.h"
#include "formats/libvips/failure.h"
#include "metadata/icc.h"
#include "ops/answer.h"
#include "ops/libvips/catalogue.h"
#include "ops/operation.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill {
namespace {

template <typename Number>
std::vector<Number> numbersOf(const Value& list) {
  std::vector<Number> numbers;
  for (const Value& item : list.items())
    numbers.push_back(static_cast<Number>(std::is_integral_v<Number> ? item.integer() : item.number()));
  return numbers;
}

VImage matrixOf(const Value& value) {
  const Value::Array& rows = value["rows"].items();
  VImage matrix = VImage::new_matrix(static_cast<int>(rows.at(0).items().size()), static_cast<int>(rows.size()));
  for (int y = 0; y < matrix.height(); y++) {
    for (int x = 0; x < matrix.width(); x++) *VIPS_MATRIX(matrix.get_image(), x, y) = rows[y].items().at(x).number();
  }
  matrix.set("scale", value["scale"].number(1));
  matrix.set("offset", value["offset"].number(0));
  return matrix;
}

void setArgument(vips::VOption& options, const Value& input, const Value& value, const std::vector<VImage>& pictures) {
  const char* name = input["name"].text().c_str();
  const std::string& type = input["type"].text();
  if (type == "boolean") {
    options.set(name, value.flag());
  } else if (type == "integer") {
    options.set(name, value.integer());
  } else if (type == "number") {
    options.set(name, value.number());
  } else if (type == "integers") {
    options.set(name, numbersOf<int>(value));
  } else if (type == "numbers") {
    options.set(name, numbersOf<double>(value));
  } else if (type == "image") {
    options.set(name, value.is<double>() ? pictures.at(value.integer()) : matrixOf(value));
  } else if (type == "images") {
    std::vector<VImage> chosen;
    for (const int index : numbersOf<int>(value)) chosen.push_back(pictures.at(index));
    options.set(name, chosen);
  } else if (std::ranges::count(input["values"].items(), value) == 0) {
    throw Error(ErrorCode::OperationFailed, std::string("that is not a choice for ") + name);
  } else if (input["name"].text() == "interpolate") {
    options.set(name, vips::VInterpolate::new_from_name(value.text().c_str()));
  } else {
    options.set(name, value.text().c_str());
  }
}

/// Sets only what the catalogue offers, so that no job can name a file.
VImage called(const Value& args, std::vector<VImage> pictures) {
  const Value found = describeLibvipsOperations(args["name"].text());
  if (found.items().size() != 1) throw Error(ErrorCode::OperationFailed, "libvips has no such operation on pictures");
  const Value& operation = found.items()[0];
  const bool drawsInPlace = operation["drawsInPlace"].flag();
  VImage result;
  if (drawsInPlace) result = pictures[0] = pictures.at(0).copy().copy_memory();
  std::unique_ptr<vips::VOption> options(VImage::option());
  for (const Value& input : operation["inputs"].items()) {
    if (const Value& value = args["values"][input["name"].text()]; !value.isNull())
      setArgument(*options, input, value, pictures);
  }
  if (!drawsInPlace) options->set(operation["output"].text().c_str(), &result);
  VImage::call(operation["name"].text().c_str(), options.release());
  return result;
}

bool isDisplayable(VipsInterpretation space) {
  return space == VIPS_INTERPRETATION_sRGB || space == VIPS_INTERPRETATION_RGB || space == VIPS_INTERPRETATION_RGB16 ||
         space == VIPS_INTERPRETATION_B_W || space == VIPS_INTERPRETATION_GREY16 || space == VIPS_INTERPRETATION_CMYK;
}

bool isDeepSpace(VipsInterpretation space) {
  return space == VIPS_INTERPRETATION_RGB16 || space == VIPS_INTERPRETATION_GREY16;
}

/// Other colour spaces are converted back. Other numbers are clipped to the range that `original` has.
VImage asEnginePicture(VImage result, const VImage& original) {
  if (result.coding() != VIPS_CODING_NONE) result = result.colourspace(VIPS_INTERPRETATION_sRGB);
  if (vips_band_format_iscomplex(result.format()) != 0) result = result.abs();
  const VipsInterpretation space = result.interpretation();
  const bool wasDeep = original.format() == VIPS_FORMAT_USHORT;
  if (!isDisplayable(space) && space == result.guess_interpretation() &&
      vips_colourspace_issupported(result.get_image()) != 0) {
    result = result.colourspace(wasDeep ? VIPS_INTERPRETATION_RGB16 : VIPS_INTERPRETATION_sRGB);
  }
  const bool isInk = isCmyk(result);
  if (const int most = isInk ? 5 : 4; result.bands() > most)
    result = result.extract_band(0, VImage::option()->set("n", most));

  const bool deep = result.format() != VIPS_FORMAT_UCHAR && (wasDeep || isDeepSpace(space));
  if (vips_band_format_isfloat(result.format()) != 0) result += 0.5;
  result = result.cast(deep ? VIPS_FORMAT_USHORT : VIPS_FORMAT_UCHAR)
               .copy(VImage::option()->set(
                   "interpretation",
                   interpretationOf(result.bands(), deep ? VIPS_FORMAT_USHORT : VIPS_FORMAT_UCHAR, isInk)));
  const std::string_view needed = isGrey(result) ? "GRAY" : isInk ? "CMYK" : "RGB ";
  return profileSpaceOf(profileOf(result).span()) == needed ? result : withBlob(result, VIPS_META_ICC_NAME, {});
}

int depthOf(const VImage& picture) { return picture.format() == VIPS_FORMAT_UCHAR ? 8 : 16; }

VImage resultOf(const Value& args, std::vector<VImage> pictures) {
  const int depth = depthOf(pictures.at(0));
  for (VImage& picture : pictures) picture = withDepth(picture, depth);
  const VImage original = pictures[0];
  const std::string alpha = args["alpha"].text("");
  if (alpha == "apart") std::ranges::transform(pictures, pictures.begin(), withoutAlpha);
  if (alpha == "matched") {
    if (!std::ranges::all_of(pictures, isGrey)) std::ranges::transform(pictures, pictures.begin(), withColourBands);
    if (std::ranges::any_of(pictures, hasAlpha)) std::ranges::transform(pictures, pictures.begin(), withAlpha);
  }
  const bool isWeighted = alpha == "weighted" && hasAlpha(original);
  if (isWeighted) pictures[0] = premultiplied(original);

  const VImage result = called(args, std::move(pictures));
  if (isWeighted) return asEnginePicture(unpremultiplied(result, original), original);
  VImage picture = asEnginePicture(result, original);
  if (alpha != "apart" || !hasAlpha(original) || hasAlpha(picture) || sizeOf(picture) != sizeOf(original))
    return picture;
  return picture.bandjoin(withDepth(original, depthOf(picture))[original.bands() - 1]);
}

VImage explained(const Value& args, std::vector<VImage> pictures) {
  try {
    return resultOf(args, std::move(pictures));
  } catch (const vips::VError& error) {
    throw Error(ErrorCode::OperationFailed, "vips:" + args["name"].text() + " failed (" + hintFrom(error) +
                                                "); \"pixmill procedures vips:" + args["name"].text() +
                                                "\" lists its arguments");
  }
}

VImage call(const Node& node, const std::vector<VImage>& inputs, Context& /*context*/) {
  VImage result = explained(node.args, inputs);
  if (sizeOf(result) == node.size) return result;
  throw Error(ErrorCode::OperationFailed,
              "vips:" + node.args["name"].text() + " does not give one size for every frame");
}

/// Answers the width and height of the result. Only a histogram's depend on pixels, so nothing else is decoded.
VImage measure(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  std::vector<VImage> standIns;
  standIns.reserve(inputs.size());
  const bool needsPixels = node.args["name"].text().starts_with("hist_");
  for (const VImage& input : inputs) {
    standIns.push_back(needsPixels ? inMemory(input, context)
                                   : input.new_from_image(std::vector<double>(input.bands())));
  }
  const VImage result = explained(node.args, std::move(standIns));
  return answer({result.width(), result.height()});
}

const RegisterOperation kCall({"vips", "name alpha values", OperationKind::Whole, call});
const RegisterOperation kMeasure({"measure-vips", "name alpha values", OperationKind::Gathering, measure});

}  // namespace
}  // namespace pixmill
