#include <cmath>
#include <optional>
#include <vector>

#include "formats/jpeg/description.h"
#include "formats/jpeg/libjpeg.h"
#include "formats/jpeg/lossless.h"
#include "formats/jpeg/scans.h"
#include "formats/jpeg/strip_reader.h"
#include "harness.h"
#include "picture/libvips.h"

namespace pixmill::fuzz {
namespace {

using namespace jpeg;

/// A digest of the samples that lie within the picture; empty when the reader refuses or gives up.
template <typename Open>
std::optional<uint32_t> samplesFrom(Open open, const Source& source, const Frame& frame, const PlaneRequest& request) {
  Context context(kPixelLimit);
  std::vector<Plane> strip;
  for (size_t index = 0; index < frame.components.size(); index++) {
    const Component& component = frame.components[index];
    const int side = kBlockSide / request.shrink[index];
    strip.emplace_back(Size{frame.mcuCount().width * component.across * side + kStripSlack, component.down * side});
  }
  uint32_t digest = 0;
  const auto decode = [&] {
    const auto reader = open(source, frame, request, context);
    for (int row = 0; row < frame.mcuCount().height; row++) {
      reader->read(strip);
      for (int index = 0; index < std::ssize(strip); index++) {
        const Size size = frame.planeSize(index, request.shrink[index]);
        const int height = strip[index].size().height;
        for (int y = 0; y < std::min(height, size.height - row * height); y++) {
          digest = digestOf({strip[index].row(y), static_cast<size_t>(size.width)}, digest);
        }
      }
    }
  };
  try {
    return accepts(decode) ? std::optional(digest) : std::nullopt;
  } catch (const Irregular&) {
    return std::nullopt;
  }
}

/// Damage can give a block more energy than 8-bit samples have. Transforms then overflow, each in its own way: even
/// libjpeg-turbo's vector and portable ones disagree.
bool hasImpossibleBlock(const Source& source) {
  // Samples reach 1024, and coarse quantisation adds some.
  constexpr double kGreatestNorm = 1500;
  Context context(kPixelLimit);
  Decompressor decompressor(source, context);
  decompressor.readHeader();
  jpeg_decompress_struct* info = decompressor.info();
  jvirt_barray_ptr* planes = nullptr;
  // This reads on past the last row, and may find damage there.
  if (!accepts([&] { planes = decompressor.run([&] { return jpeg_read_coefficients(info); }); })) return true;
  for (int index = 0; index < info->num_components; index++) {
    const jpeg_component_info& component = info->comp_info[index];
    for (JDIMENSION y = 0; y < component.height_in_blocks; y++) {
      JBLOCKROW row = *info->mem->access_virt_barray(reinterpret_cast<j_common_ptr>(info), planes[index], y, 1, FALSE);
      for (const JBLOCK& block : std::span(row, component.width_in_blocks)) {
        double norm = 0;
        for (int i = 0; i < kBlockArea; i++)
          norm = std::hypot(norm, 1.0 * block[i] * component.quant_table->quantval[i]);
        if (norm > kGreatestNorm) return true;
      }
    }
  }
  return false;
}

/// Whatever our own decoders accept, libjpeg-turbo must accept too, with the very same samples.
void checkAgainstLibjpeg(const Source& source, const Frame& frame, const PlaneRequest& request) {
  if (frame.arithmetic || std::max(frame.size.width, frame.size.height) > kLongestSide) return;
  const auto ours =
      samplesFrom(frame.progressive ? progressiveStripReader : baselineStripReader, source, frame, request);
  if (!ours) return;
  const auto theirs = samplesFrom(libjpegStripReader, source, frame, request);
  // At an eighth of the size we pass over whole scans, and so over any damage in them.
  if (!theirs && frame.progressive && request.shrink[0] == kBlockSide) return;
  expect(theirs.has_value(), "libjpeg to accept what we do");
  expect(ours == theirs || hasImpossibleBlock(source), "the samples of libjpeg");
}

void checkRewrite(const Source& source, const Reader& reader, Turn turn, Context& context) {
  const Frame& frame = *frameOf(reader);
  Target target;
  if (!canRewrite(frame, turn)) return;
  if (!accepts([&] { rewrite(source, frame, turn, reader.header().metadata, target, context); })) return;
  const auto rewritten = openAs("jpeg", target.take(), context);
  expect(rewritten && rewritten->header().size == turn.applyTo(frame.size), "a rewritten file to open again");
}

/// The input's length picks the scale, the region and the turn.
void checkJpeg(const SharedBytes& input) {
  const int choice = static_cast<int>(input.size());
  const int shrink = 1 << choice % 4;
  Context context(kPixelLimit);
  const auto reader = openAs("jpeg", input, context);
  if (!reader) return checkChunks("jpeg", input);

  const Source source(input);
  const Frame& frame = *frameOf(*reader);
  const int chromaShrink = std::max(1, shrink >> choice / 4 % 2);
  PlaneRequest request{{shrink, chromaShrink, chromaShrink, shrink}};
  checkAgainstLibjpeg(source, frame, request);
  request.region = {frame.size.width / 2, frame.size.height / 2, 9, 9};
  accepts([&] {
    for (PlaneDecoder decoder(source, frame, request, context); decoder.next() != nullptr;) continue;
  });

  const Size wanted{std::max(1, frame.size.width / shrink / 2), std::max(1, frame.size.height / shrink / 2)};
  accepts([&] { readPixels(reader->load({0, wanted}, context)); });
  checkChunks("jpeg", input, wanted);
  checkRewrite(source, *reader, Turn::ofExif(1 + choice / 8 % 8), context);
}

const RegisterTarget kTarget("jpeg", checkJpeg);

}  // namespace
}  // namespace pixmill::fuzz
