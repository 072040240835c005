#include "formats/png/png_saver.h"

#include <algorithm>
#include <cstring>

#include "formats/animation/changes.h"
#include "formats/animation/rgba_pages.h"
#include "formats/libvips/stacked_pages.h"
#include "formats/png/encoder.h"
#include "formats/png/file_writer.h"
#include "formats/png/palette_encoder.h"
#include "formats/png/png_file.h"
#include "formats/png/png_reader.h"
#include "formats/png/still_saver.h"
#include "picture/colour.h"
#include "picture/samples.h"
#include "picture/strips.h"

namespace pixmill::png {
namespace {

/// `samples` as rows of `picture`, as many as there are.
Pixels pixelsIn(ByteSpan samples, const VImage& picture) {
  const size_t length = VIPS_IMAGE_SIZEOF_LINE(picture.get_image());
  const Size size{picture.width(), static_cast<int>(samples.size() / length)};
  return {samples.data(), length, size, picture.bands(), picture.format() == VIPS_FORMAT_UCHAR ? 8 : 16};
}

Metadata metadataOf(const SaveRequest& request, const VImage& picture) {
  Metadata metadata = request.metadata;
  metadata.icc = profileOf(picture);
  return metadata;
}

RowPacker plainPackerFor(const VImage& picture) {
  return {picture.bands(), picture.format() == VIPS_FORMAT_UCHAR ? 8 : 16};
}

/// At least one pixel, as a frame cannot be empty.
Rect areaToWrite(const Pixels& before, const Pixels& after) {
  const Rect area =
      changedArea({before.data, before.stride}, {after.data, after.stride}, after.size, after.pixelBytes());
  return area.empty() ? Rect{0, 0, 1, 1} : area;
}

const PngFile* originalOf(const SaveRequest& request) {
  return request.original == nullptr ? nullptr : pngFileOf(*request.original);
}

bool beginsWithPoster(const SaveRequest& request) {
  const PngFile* original = originalOf(request);
  return original != nullptr && original->description().hasPoster() && original->header().delays == request.delays;
}

void saveAnimation(const SaveRequest& request, Target& target, Context& context) {
  if (request.options["palette"].flag() || request.options["progressive"].flag()) {
    context.warn("an animated PNG is written without the palette and progressive options");
  }
  const StackedPages pages(request, context);
  const VImage& frames = pages.picture();
  const Size size{frames.width(), frames.height() / request.pageCount};
  const RowPacker packer = plainPackerFor(frames);
  FileWriter writer(packer, Settings::from(request.options).compression, target, context);
  writer.begin(size, metadataOf(request, frames));
  const size_t firstFrame = beginsWithPoster(request) ? 1 : 0;
  writer.beginAnimation(request.pageCount - static_cast<int>(firstFrame), request.loop);

  Buffer before;
  size_t index = 0;
  const auto writeFrame = [&](Buffer samples) {
    const Pixels frame = pixelsIn(samples.span(), frames);
    const Rect area =
        index <= firstFrame ? Rect{0, 0, size.width, size.height} : areaToWrite(pixelsIn(before.span(), frames), frame);
    if (index >= firstFrame) writer.beginFrame(area, index < request.delays.size() ? request.delays[index] : 100);
    writer.write(frame.cropped(area));
    before = std::move(samples);
    index++;
  };
  try {
    forEachStrip(frames, size.height, context, writeFrame);
  } catch (const vips::VError&) {
    pages.rethrowFailure();
    throw;
  }
  writer.end();
}

void saveWithPalette(Strips page, const SaveRequest& request, const Settings& settings, Target& target,
                     Context& context) {
  // A palette is RGB, which a grey profile does not describe.
  if (page->layout().model == ColourModel::Grey && !page->info().profile.empty()) {
    page = stripsOf(toSrgb(pictureOf(std::move(page)), context), context);
  }
  Metadata metadata = request.metadata;
  metadata.icc = page->info().profile;
  encodeWithPalette(RgbaView::of(rgbaOf(std::move(page))), request.options, settings, metadata, target, context);
}

}  // namespace

void save(const SaveRequest& request, Target& target, Context& context) {
  if (request.pageCount > 1) return saveAnimation(request, target, context);
  Settings settings = Settings::from(request.options);
  if (const PngFile* original = originalOf(request)) settings.sourcePalette = original->description().format().palette;
  if (request.options["palette"].flag()) return saveWithPalette(request.strips(0), request, settings, target, context);
  saveStill(request.strips(0), settings, request.metadata, target, context);
}

}  // namespace pixmill::png
