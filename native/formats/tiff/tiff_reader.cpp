#include "formats/tiff/tiff_reader.h"

#include <algorithm>
#include <cstdlib>
#include <set>

#include "core/content_kind.h"
#include "formats/tiff/libtiff_page.h"
#include "formats/tiff/page_metadata.h"
#include "formats/tiff/page_strips.h"
#include "metadata/icc.h"
#include "picture/colour.h"
#include "picture/orientation.h"
#include "picture/strips.h"

namespace pixmill::tiff {
namespace {

constexpr size_t kMostPages = 65535;

struct PageEntry {
  uint64_t offset;
  Size size;
  int orientation;
};

class TiffReader final : public StreamingReader {
 public:
  explicit TiffReader(const Source& source)
      : source_(source), file_([source](uint64_t offset, uint64_t length) { return source.slice(offset, length); }) {
    findPages();
    const Directory fields = file_.directoryAt(pages_[0].offset);
    const Page first(file_, fields);
    header_.size = first.size;
    header_.model = first.layout().model;
    header_.hasAlpha = first.layout().hasAlpha;
    header_.depth = first.bits;
    header_.indexed = !first.palette.empty();
    header_.decodeBytes = memoryToDecode(first);
    describePage(file_, fields, header_);
    noteLosses(first);
    describeSequence();
  }

  const Header& header() const override { return header_; }

  Strips strips(const LoadRequest& request, Context& context) const override {
    const PageEntry& entry = pages_.at(request.frame);
    context.checkSize(entry.size);
    if (entry.orientation == header_.orientation) return decode(entry, request.region, context);
    return stripsOf(reoriented(pictureOf(decode(entry, {}, context)), entry.orientation, context), context);
  }

 private:
  void findPages() {
    std::set<uint64_t> seen;
    std::vector<PageEntry> copies;
    uint64_t directoryBytes = 0;
    for (uint64_t at = file_.firstOffset(); at != 0 && seen.insert(at).second; at = file_.offsetAfter(at)) {
      const Directory fields = file_.directoryAt(at);
      const Size size = sizeOfPage(file_, fields);
      if (size.empty()) break;
      if (seen.size() > kMostPages) throw Error(ErrorCode::LimitExceeded, "it has more than 65535 pages; split it");
      directoryBytes += file_.lengthAt(at);
      if (directoryBytes > source_.size()) throw corruptError("the directories of its pages overlap");
      const uint64_t orientation = file_.number(fields, kOrientation, 1);
      const PageEntry entry{at, size, orientation >= 1 && orientation <= 8 ? static_cast<int>(orientation) : 1};
      (isPage(fields) ? pages_ : copies).push_back(entry);
    }
    // Some programs call their only picture a reduced copy.
    if (pages_.empty() && !copies.empty()) pages_.push_back(copies[0]);
    if (pages_.empty()) throw corruptError("it has no page");
  }

  /// False for a thumbnail, a level of a pyramid or a mask.
  bool isPage(const Directory& fields) const {
    constexpr uint64_t kReducedOrMask = 1 | 4;
    constexpr uint64_t kOldReduced = 2;
    return (file_.number(fields, kSubfileType, 0) & kReducedOrMask) == 0 &&
           file_.number(fields, kOldSubfileType, 1) != kOldReduced;
  }

  void noteLosses(const Page& page) {
    if (page.hasExtraChannels()) header_.contents.push_back({ContentKind::ExtraChannels, {}});
    if (page.format != SampleFormat::Unsigned && !page.isLab())
      header_.contents.push_back({ContentKind::SampleRange, {}});
    if (page.isLab()) header_.metadata.icc = {};
  }

  void describeSequence() {
    const int orientation = pages_[0].orientation;
    // Pages that differ in orientation are turned as they are read.
    const bool turnAlike = std::ranges::count(pages_, orientation, &PageEntry::orientation) == std::ssize(pages_);
    header_.orientation = turnAlike ? orientation : 1;
    if (!turnAlike && orientation >= 5) {
      header_.size = oriented(header_.size, orientation);
      std::swap(header_.metadata.xDensity, header_.metadata.yDensity);
    }
    header_.frames = static_cast<int>(pages_.size());
    std::vector<Size> sizes;
    sizes.reserve(pages_.size());
    for (const PageEntry& page : pages_) sizes.push_back(oriented(page.size, page.orientation));
    if (std::ranges::count(sizes, sizes[0]) < std::ssize(sizes)) header_.pageSizes = std::move(sizes);
  }

  SharedBytes bytesOf(const Directory& fields, Tag tag) const {
    return fields.contains(tag) ? file_.loaded(fields.at(tag), file_.layout().order).values : SharedBytes();
  }

  Strips decode(const PageEntry& entry, const Rect& region, Context& context) const {
    const Directory fields = file_.directoryAt(entry.offset);
    auto segments = std::make_unique<const Segments>(Page(file_, fields), file_, fields, source_, context);
    const Page& page = segments->page();
    if (page.size != entry.size)
      throw Error(ErrorCode::Unreadable, "it changed while it was read; run the batch again");
    RasterInfo info{page.size, page.layout(),
                    &entry == &pages_[0] ? header_.metadata.icc : bytesOf(fields, kIccProfile)};
    if (page.isLab() || !profileFits(info.profile.span(), info.layout.model, context)) info.profile = {};
    if (page.needsLibtiff()) {
      Strips strips = stripsThroughLibtiff(fields, source_, file_.layout(), context);
      if (strips->layout().model == info.layout.model) strips->setProfile(info.profile);
      return strips;
    }
    if (page.format != SampleFormat::Float) return stripsOfPage(std::move(segments), info, {}, region, context);

    const FloatScale scale = floatScaleOf(*segments, fields, info, context);
    Strips strips = stripsOfPage(std::move(segments), info, scale, region, context);
    // Kept, a linear profile would band the shadows of an 8-bit output.
    return isLinearProfile(info.profile.span()) ? stripsOf(toSrgb(pictureOf(std::move(strips)), context), context)
                                                : std::move(strips);
  }

  FloatScale floatScaleOf(const Segments& segments, const Directory& fields, const RasterInfo& info,
                          Context& context) const {
    const std::string noData(textOf(bytesOf(fields, kNoDataValue).span()));
    const FloatSurvey survey = surveyOf(segments, noData.empty() ? NAN : std::strtod(noData.c_str(), nullptr), context);
    if (!survey.areMeasurements()) return {.isLinear = info.layout.model == ColourModel::Rgb && info.profile.empty()};
    context.warn("its samples lie outside 0 to 1, so the lowest became black and the highest white");
    return survey.range();
  }

  Source source_;
  Structure file_;
  std::vector<PageEntry> pages_;
  Header header_;
};

}  // namespace

std::unique_ptr<Reader> openReader(const Source& source) { return std::make_unique<TiffReader>(source); }

}  // namespace pixmill::tiff
