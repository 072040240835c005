#include "formats/heif/boxes.h"
#include "formats/heif/primary_item.h"
#include "formats/jpeg/description.h"
#include "formats/jpeg/rewrap.h"
#include "formats/jpeg/trailer.h"
#include "formats/png/rewrap.h"
#include "formats/svg/drawing.h"
#include "formats/tiff/page_metadata.h"
#include "harness.h"
#include "metadata/exif.h"
#include "metadata/icc.h"
#include "metadata/iptc.h"
#include "metadata/named_tags.h"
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
  heif::videoWithoutMetadata(block.span());
  heif::primaryItemOf(Source(block));
  const Metadata input{block, block, block, block, 72, 300, block};
  describeRecord(Record(input));
  constexpr size_t kRoom = 2000;
  const Value title = Value::Object{{"name", "title"}, {"values", Value::Array{"<A>"}}};
  for (const auto policy : {MetadataPolicy::All, MetadataPolicy::NoLocation, MetadataPolicy::Copyright}) {
    Ledger losses;
    const MetadataRoom room{.exif = MetadataRoom::Exif::Block,
                            .xmp = true,
                            .iptc = policy != MetadataPolicy::All,
                            .mostExif = kRoom,
                            .mostXmp = kRoom};
    const PixelChange change{
        .size = {70000, 3}, .map = PointMap::placing({-1, 0, 4, 3}, {2, 3}), .changesColourSpace = true};
    const Metadata output = metadataForOutput(
        input, {.policy = policy, .edits = Value::Array{title}, .change = change, .room = room}, losses);
    const Record record(output);
    expect(readExifFacts(output.exif.span()).orientation == 1, "an upright output");
    expect(output.exif.size() <= kRoom && output.xmp.size() <= kRoom, "blocks that fit");
    expect(policy == MetadataPolicy::All || record.exif.fields(ExifDirectory::Gps).empty(), "no position");
    expect(describeRecord(record)["title"] == Value("<A>"), "XMP that reads back");
  }
  Target target;
  tiff::Directory page;
  tiff::addMetadata(input, page, target, {});
}

void checkRewrap(const SharedBytes& input) {
  const Source source(input);
  for (const auto policy : {MetadataPolicy::All, MetadataPolicy::NoLocation, MetadataPolicy::None}) {
    Target target;
    if (textOf(input.span()).starts_with("\x89PNG\r\n\x1a\n")) png::rewrap(source, {}, policy, target);
    accepts([&] {
      const jpeg::Description description = jpeg::describe(source);
      jpeg::contentsOf(source, description.header, description.pictureIndex, Scrutiny::Quick);
      if (!jpeg::rewrap(source, {}, policy, target)) return;
      expect(jpeg::describe(Source(target.take())).header.size == description.header.size, "the same picture");
    });
  }
}

void checkTiff(const SharedBytes& input) {
  Context context(kPixelLimit);
  if (const auto reader = openAs("tiff", input, context)) checkFrames(*reader, context);
  accepts([&] {
    const tiff::Structure file([&](uint64_t offset, uint64_t length) { return input.slice(offset, length); });
    const tiff::Directory page = file.directoryAt(file.firstOffset());
    Header header;
    tiff::describePage(file, page, header);
    tiff::encode(page, 8, file.layout());
  });
}

/// The drawing itself is librsvg's business.
void checkSvg(const SharedBytes& input) {
  Context context(kPixelLimit);
  accepts([&] {
    const svg::Drawing drawing = svg::prepare(Source(input), context);
    if (drawing.unsizedRoot == 0) return;
    svg::withMarkAtOrigin(drawing);
    svg::withSize(drawing, {1, 1});
  });
}

const RegisterTarget kTargets[] = {
    {"metadata", checkMetadata}, {"rewrap", checkRewrap}, {"svg", checkSvg}, {"tiff", checkTiff}};

}  // namespace
}  // namespace pixmill::fuzz
