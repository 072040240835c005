#include "picture/generated.h"

#include "core/thread_pool.h"

namespace pixmill {
namespace {

struct Recipe {
  std::vector<VImage> inputs;
  std::function<std::unique_ptr<RegionFiller>()> newFiller;
};

void* start(VipsImage* /*image*/, void* recipe, void* /*unused*/) {
  try {
    return static_cast<const Recipe*>(recipe)->newFiller().release();
  } catch (const std::exception& error) {
    vips_error(nullptr, "%s", error.what());
    return nullptr;
  }
}

int fill(VipsRegion* region, void* filler, void* /*recipe*/, void* /*unused*/, gboolean* /*stop*/) {
  const auto& [x, y, width, height] = region->valid;
  try {
    static_cast<RegionFiller*>(filler)->fill({x, y, width, height}, VIPS_REGION_ADDR(region, x, y),
                                             VIPS_REGION_LSKIP(region));
    return 0;
  } catch (const InputFailed&) {
    return -1;
  } catch (const std::exception& error) {
    vips_error(nullptr, "%s", error.what());
    return -1;
  }
}

int stop(void* filler, void* /*recipe*/, void* /*unused*/) {
  std::unique_ptr<RegionFiller>(static_cast<RegionFiller*>(filler)).reset();
  return 0;
}

}  // namespace

VImage generatedPicture(Size size, int bands, VipsBandFormat format, const std::vector<VImage>& inputs,
                        std::function<std::unique_ptr<RegionFiller>()> newFiller) {
  startLibvips();
  VImage picture(vips_image_new());
  VipsImage* image = picture.get_image();
  auto owned = std::make_unique<Recipe>(Recipe{inputs, std::move(newFiller)});
  Recipe* recipe = owned.get();
  attach(image, std::move(owned));

  std::vector<VipsImage*> upstream(inputs.size() + 1);
  std::ranges::transform(inputs, upstream.begin(), [](const VImage& input) { return input.get_image(); });
  if (vips_image_pipeline_array(image, VIPS_DEMAND_STYLE_FATSTRIP, upstream.data()) != 0) throw vips::VError();
  vips_image_init_fields(image, size.width, size.height, bands, format, VIPS_CODING_NONE,
                         interpretationOf(bands, format, false), image->Xres, image->Yres);
  if (vips_image_generate(image, start, fill, stop, recipe, nullptr) != 0) throw vips::VError();
  return picture;
}

bool isDirect(const VImage& picture) {
  const VipsImage* image = picture.get_image();
  return image->generate_fn == fill && static_cast<const Recipe*>(image->client1)->inputs.empty();
}

void generateDirectly(const VImage& picture, int top, int rows, uint8_t* samples, Context& context) {
  const VipsImage* image = picture.get_image();
  const auto* recipe = static_cast<const Recipe*>(image->client1);
  const size_t stride = VIPS_IMAGE_SIZEOF_LINE(image);
  parallelFor((rows + kDirectBandHeight - 1) / kDirectBandHeight, [&](int band) {
    context.checkCancelled();
    const int first = band * kDirectBandHeight;
    const Rect area{0, top + first, image->Xsize, std::min(kDirectBandHeight, rows - first)};
    recipe->newFiller()->fill(area, samples + stride * first, stride);
  });
}

}  // namespace pixmill
