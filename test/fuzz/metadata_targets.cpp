#include "formats/tiff/exif_fields.h"
#include "harness.h"
#include "metadata/exif.h"
#include "metadata/icc.h"
#include "metadata/iptc.h"
#include "metadata/policy.h"

namespace pixmill::fuzz {
namespace {

/// Damaged metadata never fails a picture, so here every exception is a finding. A block's first bytes settle which
/// of the parsers goes deep into it.
void checkMetadata(const SharedBytes& block) {
  readExifFacts(withoutExifPrefix(block).span());
  profileSpaceOf(block.span());
  readMatrixProfile(block.span());
  isSrgbProfile(block.span());
  resourcesWithIptc(iptcRecordsOf(block).span());
  const Metadata input{block, block, block, block, 72, 300};
  for (const auto policy : {MetadataPolicy::All, MetadataPolicy::NoLocation, MetadataPolicy::Copyright}) {
    const Metadata output = metadataForOutput(input, {70000, 3}, policy);
    expect(readExifFacts(output.exif.span()).orientation == 1, "an upright output");
  }
  Target target;
  tiff::Directory page;
  tiff::addExif(block, page, target, {});
}

/// The pixels are libtiff's business, so only the header is read.
void checkTiff(const SharedBytes& input) {
  Context context(kPixelLimit);
  openAs("tiff", input, context);
  accepts([&] {
    const tiff::Structure file([&](uint64_t offset, uint64_t length) { return input.slice(offset, length); });
    const tiff::Directory page = file.directoryAt(file.firstOffset());
    tiff::exifOf(file, page);
    tiff::encode(page, 8, file.layout());
  });
}

const RegisterTarget kTargets[] = {{"metadata", checkMetadata}, {"tiff", checkTiff}};

}  // namespace
}  // namespace pixmill::fuzz
