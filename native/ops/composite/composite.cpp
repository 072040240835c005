#include <algorithm>

#include "ops/composite/painter.h"
#include "ops/composite/rows.h"
#include "ops/operation.h"
#include "ops/overlay_kernel.h"
#include "picture/colour.h"
#include "picture/generated.h"
#include "picture/samples.h"

namespace pixmill::composite {
namespace {

/// Inputs are read this many rows at a time, which bounds memory however many layers there are.
constexpr int kBandHeight = 16;

struct Plan {
  std::vector<VImage> inputs;
  Stack stack;
  Layout output;
};

/// One thread's way into the inputs.
class Sequence final : public RegionFiller {
 public:
  explicit Sequence(const Plan& plan)
      : plan_(plan),
        painter_(plan.stack, plan.output),
        regions_(plan.stack.placements.size()),
        windows_(regions_.size()) {}

  void fill(const Rect& area, uint8_t* first, size_t stride) override {
    for (int top = area.y; top < area.y + area.height; top += kBandHeight) {
      const Rect band = area.intersect({area.x, top, area.width, kBandHeight});
      fetch(band);
      for (int y = top; y < top + band.height; y++, first += stride) {
        painter_.paint({band.x, y, band.width, 1}, windows_, first);
      }
    }
  }

 private:
  void fetch(const Rect& band) {
    for (size_t i = 0; i < regions_.size(); i++) {
      const Placement& placement = plan_.stack.placements[i];
      const Rect part = placement.bounds.intersect(band);
      if (part.empty()) {
        if (band.y >= int64_t{placement.bounds.y} + placement.bounds.height) regions_[i].reset();
        continue;
      }
      if (!regions_[i]) regions_[i].reset(vips_region_new(plan_.inputs[placement.input].get_image()));
      VipsRegion* region = regions_[i].get();
      const VipsRect wanted{part.x - placement.bounds.x, part.y - placement.bounds.y, part.width, part.height};
      if (region == nullptr || vips_region_prepare(region, &wanted) != 0) throw InputFailed();
      windows_[i] = {VIPS_REGION_ADDR(region, wanted.left, wanted.top), VIPS_REGION_LSKIP(region), part};
    }
  }

  struct Unref {
    void operator()(VipsRegion* region) const { g_object_unref(region); }
  };

  const Plan& plan_;
  Painter painter_;
  std::vector<std::unique_ptr<VipsRegion, Unref>> regions_;
  std::vector<Window> windows_;
};

/// A mask, or where an effect shows, has no colour to convert. A table is read whole, before any painting.
enum class Role { Mask, Picture, Table };

void markRoles(const Value& layers, std::vector<Role>& roles) {
  const auto mark = [&](const Value& input, Role role) {
    if (!input.isNull()) roles.at(input.integer()) = role;
  };
  for (const Value& layer : layers.items()) {
    mark(layer["input"], Role::Picture);
    mark(layer["table"], Role::Table);
    for (const Value& coat : layer["style"]["coats"].items()) {
      mark(coat["paint"]["input"], Role::Picture);
      mark(coat["table"], Role::Table);
    }
    markRoles(layer["children"], roles);
  }
}

InputShape shapeOf(const VImage& picture) {
  const SampleType type = picture.format() == VIPS_FORMAT_UCHAR    ? SampleType::Byte
                          : picture.format() == VIPS_FORMAT_USHORT ? SampleType::Short
                                                                   : SampleType::Float;
  return {sizeOf(picture), {type, picture.bands()}};
}

VImage compositeOf(const Node& node, const std::vector<VImage>& inputs, filters::Channels channels, Context& context);

/// Whether these are a CMYK document's own layers, which can be read twice.
bool areInks(const Node& node, const std::vector<VImage>& inputs, const std::vector<Role>& roles,
             const VImage& reference) {
  if (!isCmyk(reference)) return false;
  for (size_t i = 0; i < inputs.size(); i++) {
    if (roles[i] != Role::Mask &&
        !(isCmyk(inputs[i]) && std::ranges::equal(profileOf(inputs[i]).span(), profileOf(reference).span())))
      return false;
  }
  return std::ranges::none_of(node.args["layers"].items(),
                              [](const Value& layer) { return layer["blend"]["program"].isNull(); });
}

/// Inks blend as the light that they let through: cyan, magenta and yellow as RGB, and black as grey.
VImage compositeInks(const Node& node, const std::vector<VImage>& inputs, const std::vector<Role>& roles,
                     const VImage& reference, Context& context) {
  const auto blended = [&](int first, int count) {
    std::vector<VImage> lights = inputs;
    for (size_t i = 0; i < inputs.size(); i++) {
      if (roles[i] == Role::Mask) continue;
      VImage light = inputs[i].extract_band(first, VImage::option()->set("n", count)).invert();
      if (hasAlpha(inputs[i])) light = light.bandjoin(inputs[i][4]);
      const VipsInterpretation kind = interpretationOf(light.bands(), light.format(), false);
      lights[i] = withBlob(light.copy(VImage::option()->set("interpretation", kind)), VIPS_META_ICC_NAME, {});
    }
    return compositeOf(node, lights, first == 0 ? filters::Channels::FirstThree : filters::Channels::Fourth, context);
  };
  const VImage black = blended(3, 1);
  VImage inks = withoutAlpha(blended(0, 3)).bandjoin(black[0]).invert();
  if (hasAlpha(black)) inks = inks.bandjoin(black[1]);
  return withBlob(inks.copy(VImage::option()->set("interpretation", VIPS_INTERPRETATION_CMYK)), VIPS_META_ICC_NAME,
                  profileOf(reference).span());
}

/// The result is in the colour space and depth of the `colorInput`, widened to RGB where another layer needs it.
VImage compositeOf(const Node& node, const std::vector<VImage>& inputs, filters::Channels channels, Context& context) {
  std::vector<Role> roles(inputs.size());
  markRoles(node.args["layers"], roles);
  bool allGrey = true;
  for (size_t i = 0; i < inputs.size(); i++) allGrey &= roles[i] == Role::Mask || isGrey(inputs[i]);
  const VImage& reference = inputs.at(node.args["colorInput"].integer(0));
  if (areInks(node, inputs, roles, reference)) return compositeInks(node, inputs, roles, reference, context);
  if (isCmyk(reference) && node.args["inks"].flag()) {
    std::vector<VImage> inks;
    inks.reserve(inputs.size());
    for (size_t i = 0; i < inputs.size(); i++) {
      inks.push_back(inMemory(roles[i] != Role::Mask ? toInksOf(reference, inputs[i], context) : inputs[i], context));
    }
    return compositeInks(node, inks, roles, reference, context);
  }
  const bool keepsProfile = !isCmyk(reference) && isGrey(reference) == allGrey;
  const SharedBytes profile = keepsProfile ? profileOf(reference) : SharedBytes();

  auto plan = std::make_shared<Plan>();
  std::vector<InputShape> shapes;
  for (size_t i = 0; i < inputs.size(); i++) {
    VImage input = roles[i] != Role::Mask ? toProfile(inputs[i], profile.span(), context) : inputs[i];
    if (input.format() == VIPS_FORMAT_DOUBLE) input = input.cast(VIPS_FORMAT_FLOAT);
    InputShape& shape = shapes.emplace_back(shapeOf(input));
    if (roles[i] == Role::Table) {
      shape.table.resize(shape.size.area());
      loadPixels(samplesOf(input, context).data(), shape.layout, Light::Encoded, shape.table);
    }
    plan->inputs.push_back(std::move(input));
  }
  plan->stack = stackFrom(node.args["layers"], shapes, node.size, channels);
  plan->output = {reference.format() == VIPS_FORMAT_UCHAR ? SampleType::Byte : SampleType::Short,
                  (allGrey ? 1 : 3) + (plan->stack.isOpaque ? 0 : 1)};
  const VipsBandFormat format = plan->output.type == SampleType::Byte ? VIPS_FORMAT_UCHAR : VIPS_FORMAT_USHORT;
  const VImage result = generatedPicture(node.size, plan->output.bands, format, plan->inputs,
                                         [plan] { return std::make_unique<Sequence>(*plan); });
  return withBlob(result, VIPS_META_ICC_NAME, profile.span());
}

VImage composite(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  return compositeOf(node, inputs, filters::Channels::FirstThree, context);
}

const RegisterOperation kComposite({.name = "composite",
                                    .arguments = "layers colorInput inks",
                                    .kind = OperationKind::Point,
                                    .apply = composite,
                                    .kernel = overlayKernel()});

}  // namespace
}  // namespace pixmill::composite
