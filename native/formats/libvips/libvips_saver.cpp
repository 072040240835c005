#include "formats/libvips/libvips_saver.h"

#include <algorithm>
#include <chrono>
#include <future>
#include <thread>

#include "core/error.h"
#include "core/thread_pool.h"
#include "formats/libvips/stacked_pages.h"
#include "formats/libvips/streams.h"
#include "metadata/iptc.h"

namespace pixmill {
namespace {

constexpr double kMillimetresPerInch = 25.4;

VImage withMetadata(const VImage& pages, const SaveRequest& request) {
  const Metadata& metadata = request.metadata;
  VImage picture = pages;
  if (!metadata.exif.empty()) {
    Buffer prefixed;
    prefixed.append(bytesOf({"Exif\0\0", 6}));
    prefixed.append(metadata.exif.span());
    picture = withBlob(picture, VIPS_META_EXIF_NAME, prefixed.span());
  }
  picture = withBlob(picture, VIPS_META_XMP_NAME, metadata.xmp.span());
  picture = withBlob(picture, VIPS_META_IPTC_NAME, iptcRecordsOf(metadata.iptc).span());
  const auto perMillimetre = [](double density) { return (density > 0 ? density : 72) / kMillimetresPerInch; };
  picture = picture.copy(
      VImage::option()->set("xres", perMillimetre(metadata.xDensity))->set("yres", perMillimetre(metadata.yDensity)));
  picture.set(VIPS_META_RESOLUTION_UNIT, "in");
  if (!request.delays.empty()) {
    picture.set("delay", request.delays);
    picture.set("loop", request.loop);
  }
  return picture;
}

/// libvips invents an EXIF block whenever it is allowed to keep one.
int keptOf(const Metadata& metadata) {
  return VIPS_FOREIGN_KEEP_ICC | VIPS_FOREIGN_KEEP_XMP | VIPS_FOREIGN_KEEP_IPTC |
         (metadata.exif.empty() ? 0 : VIPS_FOREIGN_KEEP_EXIF);
}

}  // namespace

void saveThroughLibvips(const SaveRequest& request, Target& target, Context& context, const LibvipsSaver& save) {
  StackedPages pages(request, context);
  const VImage picture = supervised(withMetadata(pages.picture(), request), context);
  const int keep = keptOf(request.metadata);
  try {
    writeThroughLibvips(target,
                        [&](const vips::VTarget& to) { save(picture, to, VImage::option()->set("keep", keep)); });
  } catch (const vips::VError&) {
    pages.rethrowFailure();
    throw;
  }
  pages.rethrowFailure();
}

void saveAbandonably(const VImage& page, const SaveRequest& request, Target& target, Context& context,
                     LibvipsSaver save) {
  VImage picture = withMetadata(inMemory(page, context), request);
  picture.set(VIPS_META_CONCURRENCY, availableThreads());
  std::packaged_task<SharedBytes()> encode([picture, keep = keptOf(request.metadata), save = std::move(save)] {
    Target file;
    writeThroughLibvips(file, [&](const vips::VTarget& to) { save(picture, to, VImage::option()->set("keep", keep)); });
    return file.take();
  });
  std::future<SharedBytes> encoded = encode.get_future();
  std::thread(std::move(encode)).detach();
  while (encoded.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) context.checkCancelled();
  target.write(encoded.get().span());
}

void checkLongestSide(const FormatInfo& format, Size size, int longest) {
  if (std::max(size.width, size.height) <= longest) return;
  throw Error(ErrorCode::LimitExceeded, std::string(format.title) + " holds at most " + std::to_string(longest) +
                                            " pixels a side, and this picture is " + std::to_string(size.width) + "x" +
                                            std::to_string(size.height) + "; scale it down or choose another format");
}

}  // namespace pixmill
