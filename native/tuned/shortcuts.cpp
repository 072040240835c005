#include "tuned/shortcuts.h"

#include <algorithm>
#include <array>

#include "kernels/interleave.h"
#include "picture/colour.h"
#include "picture/samples.h"
#include "picture/strips.h"
#include "tuned/encode.h"
#include "tuned/renderer.h"

namespace pixmill::tuned {
namespace {

VImage forLibvips(const Picture& picture, ByteSpan profile) {
  const auto [width, height] = picture.size();
  const int channels = picture.layout.planes();
  const size_t rowBytes = static_cast<size_t>(width) * channels;
  Buffer samples(rowBytes * height);
  for (int y = 0; y < height; y++) mergeRow(picture, y, samples.data() + rowBytes * y);
  const VImage plain = pictureFrom(SharedBytes(std::move(samples)), picture.size(), channels, VIPS_FORMAT_UCHAR);
  if (!profile.empty()) {
    // On the picture itself, since a copy would no longer count as being in memory.
    vips_image_set_blob_copy(plain.get_image(), VIPS_META_ICC_NAME, profile.data(), profile.size());
  }
  return plain;
}

/// A small picture is not worth the thread that strips take.
void readRows(const VImage& picture, Context& context, const std::function<void(const uint8_t*)>& use) {
  constexpr size_t kMostBytesAtOnce = size_t{32} << 20;
  const size_t rowBytes = VIPS_IMAGE_SIZEOF_LINE(picture.get_image());
  if (rowBytes * picture.height() > kMostBytesAtOnce) return forEachRow(picture, context, use);
  const VImage whole = inMemory(picture, context);
  for (int y = 0; y < whole.height(); y++) use(static_cast<const uint8_t*>(whole.data()) + rowBytes * y);
}

}  // namespace

std::optional<VImage> decodedView(int node, const PlanningScope& scope) {
  const auto planned = planPicture(node, scope);
  const Plan* plan = std::get_if<Plan>(&planned);
  if (plan == nullptr) return std::nullopt;
  return forLibvips(*Renderer(scope, {}).renderAlone(*plan, scope.job.exact), plan->profile.span());
}

std::optional<VImage> resized(const VImage& picture, Size size, const std::string& kernel, Context& context) {
  const std::optional<Filter> filter = filterNamed(kernel);
  const auto [width, height] = sizeOf(picture);
  const bool isTooLarge =
      size.area() > kMostHeldPixels || std::max({width, height, size.width, size.height}) > kLongestSide;
  const bool isPlain = picture.format() == VIPS_FORMAT_UCHAR && !isCmyk(picture);
  if (!filter || !isPlain || isTooLarge || sizeOf(picture) == size) return std::nullopt;

  Picture result(size, {isGrey(picture) ? Model::Grey : Model::Rgb, hasAlpha(picture)});
  View view(sizeOf(picture));
  view.resize(size, *filter);
  const auto resizer = Resizer::create(view.resampling(1, 1, kFullChroma), result.planes, result.layout.hasAlpha);
  Plane split({width, 4});
  const std::array rows{split.row(0), split.row(1), split.row(2), split.row(3)};
  int y = 0;
  readRows(picture, context, [&, width = width](const uint8_t* row) {
    context.checkCancelled();
    kernels<InterleaveKernels>().split(row, result.layout.planes(), width, rows.data());
    resizer->push(y++, rows.data());
  });
  return forLibvips(result, profileOf(picture).span());
}

bool hasFasterEncoder(const Output& output, Size size) {
  // The savers of JPEG and PNG use the tuned encoders by themselves.
  const auto needs = output.format == "webp" ? encoderNeedsFor(output) : std::nullopt;
  return needs && size.area() <= kMostHeldPixels && std::max(size.width, size.height) <= needs->longestSide;
}

void encodePage(const VImage& page, const Output& output, Metadata metadata, Target& target, Context& context) {
  metadata.icc = profileOf(page);
  const Picture picture = pictureFromPixels(samplesOf(page, context).data(), sizeOf(page), page.bands());
  encode(picture, output, metadata, target, context);
}

}  // namespace pixmill::tuned
