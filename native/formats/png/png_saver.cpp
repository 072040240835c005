#include "formats/png/png_saver.h"

#include <algorithm>
#include <cstring>

#include "formats/libvips/libvips_saver.h"
#include "formats/libvips/stacked_pages.h"
#include "formats/png/encoder.h"
#include "formats/png/fewer_colours.h"
#include "formats/png/file_writer.h"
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
Rect changedArea(const Pixels& before, const Pixels& after) {
  const size_t length = after.rowBytes();
  size_t left = length;
  size_t right = 0;
  int top = after.size.height;
  int bottom = 0;
  for (int y = 0; y < after.size.height; y++) {
    const uint8_t* const a = before.row(y);
    const uint8_t* const b = after.row(y);
    if (std::memcmp(a, b, length) == 0) continue;
    top = std::min(top, y);
    bottom = y + 1;
    left = std::mismatch(a, a + left, b).first - a;
    size_t end = length;
    while (end > right && a[end - 1] == b[end - 1]) end--;
    right = end;
  }
  if (bottom == 0) return {0, 0, 1, 1};
  const auto x = static_cast<int>(left / after.pixelBytes());
  return {x, top, static_cast<int>((right - 1) / after.pixelBytes()) + 1 - x, bottom - top};
}

bool beginsWithPoster(const SaveRequest& request) {
  const PngFile* original = request.original == nullptr ? nullptr : pngFileOf(*request.original);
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
        index <= firstFrame ? Rect{0, 0, size.width, size.height} : changedArea(pixelsIn(before.span(), frames), frame);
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

/// libvips quantises to 2, 4, 16 or 256 colours only.
int paletteDepthFor(int colours) { return colours <= 2 ? 1 : colours <= 4 ? 2 : colours <= 16 ? 4 : 8; }

void saveWithLibvips(const SaveRequest& request, Target& target, Context& context) {
  const Value& options = request.options;
  saveThroughLibvips(request, target, context, [&](const VImage& picture, const auto& to, vips::VOption* common) {
    common->set("compression", Settings::from(options).compression)->set("interlace", options["progressive"].flag());
    if (options["palette"].flag()) {
      common->set("palette", true)
          ->set("bitdepth", paletteDepthFor(options["colors"].integer(256)))
          ->set("Q", options["quality"].integer(100))
          ->set("dither", options["dither"].number(1));
    }
    picture.pngsave_target(to, common);
  });
}

/// Ready for a palette: 8-bit RGB, of at most as many colours as the options allow.
VImage quantised(const SaveRequest& request, Context& context) {
  VImage page = request.page(0);
  if (isGrey(page)) page = withColourBands(toSrgb(page, context));
  page = withDepth(page, 8);
  const int colours = request.options["colors"].integer(256);
  if (colours == 1 << paletteDepthFor(colours)) return page;

  SaveRequest draft{.strips = [&](int) { return stripsOf(page, context); }, .options = request.options};
  draft.options.set("compression", 0);
  Target memory;
  saveWithLibvips(draft, memory, context);
  const VImage many = openReader(Source(memory.take()))->load({}, context);
  Buffer samples;
  samples.append(samplesOf(many, context).span());
  mergeColours(samples.span(), many.bands(), colours);
  const VImage few = pictureFrom(SharedBytes(std::move(samples)), sizeOf(many), many.bands(), many.format());
  return withProfile(few, profileOf(page).span(), context);
}

}  // namespace

void save(const SaveRequest& request, Target& target, Context& context) {
  if (request.pageCount > 1) {
    saveAnimation(request, target, context);
  } else if (request.options["palette"].flag()) {
    SaveRequest paletted = request;
    paletted.strips = [&](int) { return stripsOf(quantised(request, context), context); };
    saveWithLibvips(paletted, target, context);
  } else if (request.options["progressive"].flag()) {
    saveWithLibvips(request, target, context);
  } else {
    saveStill(request.strips(0), Settings::from(request.options), request.metadata, target, context);
  }
}

}  // namespace pixmill::png
