#include <algorithm>
#include <cstring>
#include <optional>

#include "formats/jpeg/aliasing_watch.h"
#include "formats/jpeg/block_transform.h"
#include "formats/jpeg/strip_reader.h"
#include "formats/jpeg/token_stream.h"
#include "formats/jpeg/warnings.h"

namespace pixmill::jpeg {
namespace {

/// About how many blocks are decoded and transformed at a time, so that they stay in the first-level cache.
constexpr int kBlocksPerBatch = 128;

/// One component's share of a batch of MCUs.
struct Share {
  Component component;
  BlockTransform transform;
  /// Where its coefficients start, and how many each row of blocks has.
  int start = 0;
  int rowLength = 0;
  std::optional<AliasingWatch> watch;
  /// In the order of the scan.
  std::vector<uint16_t> dcPlaces;
  int16_t lastDc = 0;
};

DetailNeeds detailNeedsOf(const PlaneRequest& request) {
  DetailNeeds needs{};
  std::ranges::transform(request.shrink, needs.begin(), [](int shrink) { return shrink < kBlockSide; });
  return needs;
}

class BaselineStripReader final : public StripReader {
 public:
  BaselineStripReader(const Source& source, const Frame& frame, const Scan& scan, const PlaneRequest& request,
                      Context& context)
      : context_(context),
        tokens_(source, frame, scan, detailNeedsOf(request)),
        mcuCount_(frame.mcuCount()),
        wanted_(frame.mcusTouching(request.region)),
        blocksPerMcu_(frame.blocksPerMcu()),
        batchMcus_(std::min(kBlocksPerBatch / blocksPerMcu_ / kGroupBlocks * kGroupBlocks, mcuCount_.width)),
        restartInterval_(scan.restartInterval),
        mcusToRestart_(restartInterval_ > 0 ? restartInterval_ : INT32_MAX) {
    int length = 0;
    for (const Scan::Member& member : scan.members) {
      const BlockTransform transform(member.quant, request.shrink[member.component]);
      const Component& component = frame.components[member.component];
      shares_.push_back({component, transform, length, transform.rowLength(batchMcus_ * component.across)});
      if (request.watchesAliasing[member.component])
        shares_.back().watch.emplace(member.quant, request.shrink[member.component]);
      length += shares_.back().rowLength * component.down;
    }
    // One more, where unwanted values go.
    coefficients_ = Buffer::zeroed((length + 1) * sizeof(int16_t));
    places_.reserve(static_cast<size_t>(batchMcus_) * blocksPerMcu_ * kBlockArea);
    for (int mcu = 0; mcu < batchMcus_; mcu++) {
      for (Share& share : shares_) addPlaces(share, mcu, length);
    }
  }

  void read(std::span<Plane> strip) override {
    for (int column = 0; column < mcuCount_.width; column += batchMcus_) {
      const int count = std::min(batchMcus_, mcuCount_.width - column);
      readBatch(count);
      if (wanted_.intersect({column, row_, count, 1}).empty()) {
        std::memset(coefficients_.data(), 0, coefficients_.size());
      } else {
        transformBatch(strip, column, count);
      }
    }
    if (++row_ == mcuCount_.height) finish();
  }

 private:
  void finish() {
    const Leftover leftover = tokens_.passBoundary();
    // Damage makes a decoder lose count. Whole rows too many are only a header that understates the height.
    if (leftover.blocks % (mcuCount_.width * blocksPerMcu_) != 0) {
      throw corruptError("the pixel data does not end where the picture does");
    }
    if (!leftover.isEmpty) context_.warn(kStrayBytesWarning);
    if (tokens_.lacksEndMarker()) context_.warn(kNoEndMarkerWarning);
  }

  int16_t* coefficients() { return reinterpret_cast<int16_t*>(coefficients_.data()); }

  void addPlaces(Share& share, int mcu, int unwanted) {
    const int across = share.component.across;
    for (int block = 0; block < across * share.component.down; block++) {
      const int dc =
          share.start + block / across * share.rowLength + share.transform.indexOf(mcu * across + block % across, 0);
      share.dcPlaces.push_back(static_cast<uint16_t>(dc));
      places_.resize(places_.size() + kBlockArea, static_cast<uint16_t>(unwanted));
      uint16_t* places = &places_[places_.size() - kBlockArea];
      for (int position = 0; position < (share.transform.needsDetail() ? kBlockArea : 1); position++) {
        places[position] = static_cast<uint16_t>(dc + share.transform.indexOf(0, position));
      }
    }
  }

  void readBatch(int count) {
    for (int mcu = 0; mcu < count;) {
      if (mcusToRestart_ == 0) restart();
      const int end = mcu + std::min(count - mcu, mcusToRestart_);
      BlockTargets targets{places_.data(), coefficients(), mcu * blocksPerMcu_, end * blocksPerMcu_};
      tokens_.read(targets);
      for (Share& share : shares_) sumDcDifferences(share, mcu, end);
      mcusToRestart_ -= end - mcu;
      mcu = end;
    }
  }

  void restart() {
    require(tokens_.passBoundary().isEmpty);
    for (Share& share : shares_) share.lastDc = 0;
    mcusToRestart_ = restartInterval_;
  }

  void sumDcDifferences(Share& share, int firstMcu, int endMcu) {
    const int blocks = share.component.across * share.component.down;
    int16_t* values = coefficients();
    int16_t dc = share.lastDc;
    for (const uint16_t place : std::span(share.dcPlaces).subspan(firstMcu * blocks, (endMcu - firstMcu) * blocks)) {
      values[place] = dc = static_cast<int16_t>(dc + values[place]);
    }
    share.lastDc = dc;
  }

  void transformBatch(std::span<Plane> strip, int column, int count) {
    for (size_t index = 0; index < shares_.size(); index++) {
      Share& share = shares_[index];
      const int across = share.component.across;
      for (int row = 0; row < share.component.down; row++) {
        int16_t* blocks = coefficients() + share.start + row * share.rowLength;
        if (share.watch) share.watch->look(blocks, count * across, column * across, row_ * share.component.down + row);
        share.transform.run(blocks, count * across, strip[index], column * across, row);
      }
    }
  }

  Context& context_;
  TokenStream tokens_;
  Size mcuCount_;
  Rect wanted_;
  int blocksPerMcu_;
  int batchMcus_;
  int restartInterval_;
  int mcusToRestart_;
  std::vector<Share> shares_;
  std::vector<uint16_t> places_;
  Buffer coefficients_;
  int row_ = 0;
};

}  // namespace

std::unique_ptr<StripReader> baselineStripReader(const Source& source, const Frame& frame, const PlaneRequest& request,
                                                 Context& context) {
  ScanWalker walker(source, frame);
  const Scan scan = walker.next().value_or(Scan{});
  require(scan.members.size() == frame.components.size());
  if (walker.sawStrayBytes()) context.warn(kStrayBytesWarning);
  if (scan.first != 0 || scan.last != kBlockArea - 1 || scan.previousBit != 0 || scan.bit != 0) {
    context.warn(kScanParametersWarning);
  }
  return std::make_unique<BaselineStripReader>(source, frame, scan, request, context);
}

}  // namespace pixmill::jpeg
