#include "formats/camera_raw/camera_raw.h"

#include <algorithm>
#include <array>

#include "core/error.h"
#include "formats/registry.h"
#include "metadata/tiff_directory.h"

namespace pixmill {
namespace {

using namespace std::string_view_literals;

constexpr auto kSubDirectories = static_cast<tiff::Tag>(330);
constexpr size_t kMostLookedAt = 8;

Error cameraRawError() {
  return {ErrorCode::UnsupportedFeature,
          "it is a camera raw file, which must be developed first; export it as TIFF or JPEG with a raw converter"};
}

bool holdsSensorData(const tiff::Structure& file, const tiff::Directory& page) {
  // The colour filter's pattern, Leaf's data, DNG's version, and the slices of a CR2.
  constexpr auto kTags = std::to_array<uint16_t>({33422, 34310, 50706, 50752});
  // A colour filter array, and DNG's linear raw.
  constexpr auto kModels = std::to_array<uint64_t>({32803, 34892});
  // Those of Kodak, Sony, Epson, Samsung, Nikon and Pentax.
  constexpr auto kCompressions = std::to_array<uint64_t>({262, 32767, 32769, 32770, 32772, 32867, 34713, 65000, 65535});
  return std::ranges::any_of(kTags, [&](uint16_t tag) { return page.contains(tag); }) ||
         std::ranges::count(kModels, file.number(page, tiff::kPhotometric, 0)) > 0 ||
         std::ranges::count(kCompressions, file.number(page, tiff::kCompression, 0)) > 0;
}

bool holdsSensorData(const Source& source) {
  try {
    const tiff::Structure file([&](uint64_t offset, uint64_t length) { return source.slice(offset, length); });
    uint64_t offset = file.firstOffset();
    for (size_t count = 0; offset != 0 && count < kMostLookedAt; count++, offset = file.offsetAfter(offset)) {
      const tiff::Directory page = file.directoryAt(offset);
      if (holdsSensorData(file, page)) return true;
      if (!page.contains(kSubDirectories) || page.at(kSubDirectories).count > kMostLookedAt) continue;
      for (const uint64_t inner : file.numbers(page, kSubDirectories)) {
        if (holdsSensorData(file, file.directoryAt(inner))) return true;
      }
    }
  } catch (const Error& error) {
    if (!isDamage(error.code())) throw;
  }
  return false;
}

/// The raw files that do not start as TIFF does: ORF, RW2, RAF, CR3, CRW, MRW and X3F.
class CameraRawFormat final : public Format {
 public:
  CameraRawFormat()
      : Format({.name = "camera-raw",
                .title = "camera raw",
                .mimeTypes = {},
                .extensions = {},
                .signatures = {{0, "IIRO"},
                               {0, "IIRS"},
                               {0, "MMOR"},
                               {0, "IIU\0"sv},
                               {0, "FUJIFILMCCD-RAW"},
                               {4, "ftypcrx "},
                               {6, "HEAPCCDR"},
                               {0, "\0MRM"sv},
                               {0, "FOVb"}},
                .holds = {},
                .can = {}}) {}

  std::unique_ptr<Reader> open(const Source& /*source*/, const Value& /*options*/,
                               Context& /*context*/) const override {
    throw cameraRawError();
  }
};

const RegisterFormat<CameraRawFormat> kRegistration;

}  // namespace

void refuseCameraRaw(const Source& tiff) {
  const ByteSpan head = tiff.head();
  // Canon and Phase One sign their files right after the TIFF header.
  const std::string_view mark = textOf(head).substr(std::min<size_t>(8, head.size()));
  const bool isSigned =
      mark.starts_with("CR\2\0"sv) || (mark.size() >= 8 && (mark.substr(5, 3) == "waR" && mark.starts_with("IIII")));
  if (isSigned || holdsSensorData(tiff)) throw cameraRawError();
}

}  // namespace pixmill
