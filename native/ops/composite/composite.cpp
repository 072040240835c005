#include <algorithm>
#include <new>

#include "ops/composite/painter.h"
#include "ops/operation.h"
#include "picture/colour.h"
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
class Sequence {
 public:
  explicit Sequence(const Plan& plan)
      : plan_(plan),
        painter_(plan.stack, plan.output),
        regions_(plan.stack.placements.size()),
        windows_(regions_.size()) {}

  bool fill(VipsRegion* result) {
    const VipsRect& area = result->valid;
    for (int top = area.top; top < area.top + area.height; top += kBandHeight) {
      const Rect band{area.left, top, area.width, std::min(kBandHeight, area.top + area.height - top)};
      if (!fetch(band)) return false;
      for (int y = top; y < top + band.height; y++) {
        painter_.paint({band.x, y, band.width, 1}, windows_, VIPS_REGION_ADDR(result, band.x, y));
      }
    }
    return true;
  }

 private:
  bool fetch(const Rect& band) {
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
      if (region == nullptr || vips_region_prepare(region, &wanted) != 0) return false;
      windows_[i] = {VIPS_REGION_ADDR(region, wanted.left, wanted.top), VIPS_REGION_LSKIP(region), part};
    }
    return true;
  }

  struct Unref {
    void operator()(VipsRegion* region) const { g_object_unref(region); }
  };

  const Plan& plan_;
  Painter painter_;
  std::vector<std::unique_ptr<VipsRegion, Unref>> regions_;
  std::vector<Window> windows_;
};

void* startSequence(VipsImage* /*image*/, void* plan, void* /*unused*/) {
  try {
    return std::make_unique<Sequence>(*static_cast<const Plan*>(plan)).release();
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

int fillRegion(VipsRegion* region, void* sequence, void* /*plan*/, void* /*unused*/, gboolean* /*stop*/) {
  try {
    return static_cast<Sequence*>(sequence)->fill(region) ? 0 : -1;
  } catch (const std::bad_alloc&) {
    vips_error("composite", "%s", "out of memory");
    return -1;
  }
}

int stopSequence(void* sequence, void* /*plan*/, void* /*unused*/) {
  std::unique_ptr<Sequence>(static_cast<Sequence*>(sequence)).reset();
  return 0;
}

VImage generated(std::unique_ptr<Plan> owned, Size size) {
  Plan* plan = owned.get();
  VImage result(vips_image_new());
  VipsImage* image = result.get_image();
  attach(image, std::move(owned));

  std::vector<VipsImage*> inputs;
  for (const VImage& input : plan->inputs) inputs.push_back(input.get_image());
  inputs.push_back(nullptr);
  if (vips_image_pipeline_array(image, VIPS_DEMAND_STYLE_FATSTRIP, inputs.data()) != 0) throw vips::VError();
  const bool deep = plan->output.type == SampleType::Short;
  const VipsInterpretation grey = deep ? VIPS_INTERPRETATION_GREY16 : VIPS_INTERPRETATION_B_W;
  const VipsInterpretation rgb = deep ? VIPS_INTERPRETATION_RGB16 : VIPS_INTERPRETATION_sRGB;
  vips_image_init_fields(image, size.width, size.height, plan->output.bands,
                         deep ? VIPS_FORMAT_USHORT : VIPS_FORMAT_UCHAR, VIPS_CODING_NONE,
                         plan->output.bands > 2 ? rgb : grey, image->Xres, image->Yres);
  if (vips_image_generate(image, startSequence, fillRegion, stopSequence, plan, nullptr) != 0) throw vips::VError();
  return result;
}

/// Marks the inputs that are a layer's pixels. The others are masks, which have no colour to convert.
void markPictures(const Value& layers, std::vector<bool>& isPicture) {
  for (const Value& layer : layers.items()) {
    if (!layer["input"].isNull()) isPicture.at(layer["input"].integer()) = true;
    markPictures(layer["children"], isPicture);
  }
}

InputShape shapeOf(const VImage& picture) {
  const SampleType type = picture.format() == VIPS_FORMAT_UCHAR    ? SampleType::Byte
                          : picture.format() == VIPS_FORMAT_USHORT ? SampleType::Short
                                                                   : SampleType::Float;
  return {sizeOf(picture), {type, picture.bands()}};
}

/// The result is in the colour space and depth of the `colorInput`, widened to RGB where another layer needs it.
VImage composite(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  std::vector<bool> isPicture(inputs.size());
  markPictures(node.args["layers"], isPicture);
  bool allGrey = true;
  for (size_t i = 0; i < inputs.size(); i++) allGrey &= !isPicture[i] || isGrey(inputs[i]);
  const VImage& reference = inputs.at(node.args["colorInput"].integer(0));
  const bool keepsProfile = !isCmyk(reference) && isGrey(reference) == allGrey;
  const SharedBytes profile = keepsProfile ? profileOf(reference) : SharedBytes();

  auto plan = std::make_unique<Plan>();
  std::vector<InputShape> shapes;
  for (size_t i = 0; i < inputs.size(); i++) {
    VImage input = isPicture[i] ? toProfile(inputs[i], profile.span(), context) : inputs[i];
    if (input.format() == VIPS_FORMAT_DOUBLE) input = input.cast(VIPS_FORMAT_FLOAT);
    shapes.push_back(shapeOf(input));
    plan->inputs.push_back(std::move(input));
  }
  plan->stack = stackFrom(node.args["layers"], shapes, node.size);
  plan->output = {reference.format() == VIPS_FORMAT_UCHAR ? SampleType::Byte : SampleType::Short,
                  (allGrey ? 1 : 3) + (plan->stack.isOpaque ? 0 : 1)};
  return withBlob(generated(std::move(plan), node.size), VIPS_META_ICC_NAME, profile.span());
}

const RegisterOperation kComposite({"composite", Access::TopToBottom, composite});

}  // namespace
}  // namespace pixmill::composite
