// Questions about where things are in a picture.
#include "ops/answer.h"
#include "ops/content_bounds.h"
#include "ops/filters/pixel_rows.h"
#include "ops/operation.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill {
namespace {

using filters::Pixel;

bool looksLike(const Pixel& a, const Pixel& b, float tolerance) {
  const auto isNear = [=](float one, float other) { return std::abs(one - other) <= tolerance; };
  const auto isNearWeighted = [&](float one, float other) { return isNear(one * a.alpha, other * b.alpha); };
  return isNear(a.alpha, b.alpha) && std::ranges::equal(a.colour, b.colour, isNearWeighted);
}

/// Transparency if a corner has it, or else the colour that two corners of one side share.
std::optional<Pixel> borderOf(const VImage& picture, float tolerance, Context& context) {
  std::vector<Pixel> corners;
  const int right = picture.width() - 1;
  const int bottom = picture.height() - 1;
  for (const auto& [x, y] : {std::pair(0, 0), {right, 0}, {right, bottom}, {0, bottom}}) {
    filters::visitRows(inMemory(picture.crop(x, y, 1, 1), context), filters::Light::Encoded, context,
                       [&](std::span<Pixel> row) { corners.push_back(row[0]); });
  }
  if (std::ranges::any_of(corners, [](const Pixel& corner) { return corner.alpha == 0; })) return Pixel{};
  for (const auto& [one, other] : {std::pair(0, 1), {0, 3}, {2, 1}, {2, 3}}) {
    if (looksLike(corners[one], corners[other], tolerance)) return corners[one];
  }
  return {};
}

/// Answers left, top, right and bottom of what is not border in any of the inputs; right is 0 when all is border.
/// With `onTransparency`, only transparency is border.
VImage findContent(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const auto tolerance = static_cast<float>(node.args["tolerance"].number()) + 1e-6F;
  const Size size = sizeOf(inputs.at(0));
  Edges all;
  std::vector<char> isContent(size.width);
  for (const VImage& input : inputs) {
    const VImage picture = inMemory(filters::editable(input, context), context);
    const std::optional<Pixel> border =
        node.args["onTransparency"].flag() ? Pixel{} : borderOf(picture, tolerance, context);
    if (!border) return answer({0, 0, size.width, size.height});
    ContentBounds content(node.args["dust"].integer(0));
    filters::visitRows(picture, filters::Light::Encoded, context, [&](std::span<Pixel> row) {
      std::ranges::transform(row, isContent.begin(),
                             [&](const Pixel& pixel) { return !looksLike(pixel, *border, tolerance); });
      content.addRow(isContent);
    });
    all.include(content.edges());
  }
  return answer({all.left, all.top, all.right, all.bottom});
}

/// Answers the top left corner of the most interesting box of `width` by `height`, by "attention" or "entropy".
VImage findInterest(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const VImage plain = flattened(withColourBands(toSrgb(withDepth(inputs.at(0), 8), context)), {0, 0, 0, 255}, context);
  const VImage box = inMemory(plain, context)
                         .smartcrop(node.args["width"].integer(), node.args["height"].integer(),
                                    VImage::option()->set("interesting", node.args["by"].text().c_str()));
  return answer({-box.xoffset(), -box.yoffset()});
}

const RegisterOperation kFindContent({"find-content", "tolerance dust onTransparency", OperationKind::Gathering,
                                      findContent});
const RegisterOperation kFindInterest({"find-interest", "width height by", OperationKind::Gathering, findInterest});

}  // namespace
}  // namespace pixmill
