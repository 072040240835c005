#include <optional>

#include "formats/registry.h"
#include "formats/webp/container.h"
#include "harness.h"

namespace pixmill::fuzz {
namespace {

bool isWithin(const Rect& area, Size canvas) {
  return area.x >= 0 && area.y >= 0 && area.x + area.width <= canvas.width && area.y + area.height <= canvas.height;
}

/// No pixel is decoded, so the walk meets canvases and frame counts that the pixel limit keeps from the other target.
void checkWebpChunks(const SharedBytes& input) {
  const Format& format = *formatNamed("webp");
  if (input.empty() || format.sniff(input.span()) == Match::No) return;
  const Source source(input);
  accepts([&] { webp::sizeAtStart(input.span()); });
  std::optional<webp::Container> file;
  accepts([&] { file.emplace(source); });
  if (!file) return;
  for (const webp::StoredImage& image : file->images) {
    expect(image.offset + image.length <= input.size(), "pictures within the file");
    expect(isWithin(image.placing.area, file->canvas), "pictures within the canvas");
  }

  Target target;
  bool isRewrapped = false;
  accepts([&] { isRewrapped = format.rewrap(source, file->metadata, MetadataPolicy::All, target); });
  if (!isRewrapped) return;
  const webp::Container again{Source(target.take())};
  expect(again.canvas == file->canvas && again.images.size() == file->images.size(), "the same pictures");
}

const RegisterTarget kTarget("webp-chunks", checkWebpChunks);

}  // namespace
}  // namespace pixmill::fuzz
