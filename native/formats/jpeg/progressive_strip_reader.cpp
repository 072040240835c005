#include <algorithm>
#include <deque>
#include <optional>

#include "formats/jpeg/aliasing_watch.h"
#include "formats/jpeg/scan_reader.h"
#include "formats/jpeg/strip_reader.h"
#include "formats/jpeg/warnings.h"

namespace pixmill::jpeg {
namespace {

/// Checks that each scan goes on where those before it left off.
class Progression {
 public:
  explicit Progression(const Frame& frame) : frame_(frame) {
    for (auto& bits : lowestBits_) bits.fill(kNothing);
  }

  bool hasBegun(int component) const { return lowestBits_[component][0] != kNothing; }

  void add(const Scan& scan) {
    constexpr int kHighestBit = 13;
    require(scan.first == 0 ? scan.last == 0 : scan.members.size() == 1);
    require(scan.first <= scan.last && scan.last < kBlockArea && scan.bit <= kHighestBit);
    require(scan.previousBit == 0 || scan.previousBit == scan.bit + 1);
    require(scan.members.size() == 1 || frame_.blocksPerMcu() <= kMostBlocksPerMcu);
    for (const Scan::Member& member : scan.members) {
      require(scan.first == 0 || hasBegun(member.component));
      for (int position = scan.first; position <= scan.last; position++) {
        int& lowest = lowestBits_[member.component][position];
        require(lowest == (scan.previousBit == 0 ? kNothing : scan.previousBit));
        lowest = scan.bit;
      }
    }
  }

 private:
  static constexpr int kNothing = -1;

  const Frame& frame_;
  std::array<std::array<int, kBlockArea>, kMostComponents> lowestBits_{};
};

/// Finds all scans first, and then reads them side by side. So only one row of MCUs is ever held, and it stays in the
/// cache. A component at an eighth of its size needs none of its AC scans.
class ProgressiveStripReader final : public StripReader {
 public:
  ProgressiveStripReader(const Source& source, const Frame& frame, const PlaneRequest& request, Context& context)
      : mcuCount_(frame.mcuCount()) {
    ScanWalker walker(source, frame);
    Progression progression(frame);
    std::array<QuantTable, kMostComponents> quantTables{};
    for (int count = 0; std::optional<Scan> scan = walker.next(); count++) {
      context.checkCancelled();
      require(count < kMostScans);
      if (count == 0 && walker.sawStrayBytes()) context.warn(kStrayBytesWarning);
      for (const Scan::Member& member : scan->members) {
        if (!progression.hasBegun(member.component)) quantTables[member.component] = member.quant;
      }
      progression.add(*scan);
      if (scan->first == 0 || request.shrink[scan->members[0].component] < kBlockSide) {
        scans_.emplace_back(source, std::move(*scan));
      }
    }
    for (int index = 0; index < std::ssize(frame.components); index++) {
      require(progression.hasBegun(index));
      components_.emplace_back(frame, index, quantTables[index], request.shrink[index]);
      if (request.watchesAliasing[index]) watches_[index].emplace(quantTables[index], request.shrink[index]);
    }
  }

  void read(std::span<Plane> strip) override {
    for (ScanReader& scan : scans_) scan.readMcuRow(components_, row_, mcuCount_.width);
    for (size_t index = 0; index < components_.size(); index++) {
      BlockRows& rows = components_[index];
      for (int y = 0; y < rows.component.down; y++) {
        if (auto& watch = watches_[index]) watch->look(rows.row(y), rows.width, 0, row_ * rows.component.down + y);
        rows.transform.run(rows.row(y), rows.width, strip[index], 0, y);
      }
      std::ranges::fill(rows.occupied, 0);
    }
    if (++row_ < mcuCount_.height) return;
    for (ScanReader& scan : scans_) scan.finish();
  }

 private:
  Size mcuCount_;
  std::deque<ScanReader> scans_;
  std::vector<BlockRows> components_;
  std::array<std::optional<AliasingWatch>, kMostComponents> watches_;
  int row_ = 0;
};

}  // namespace

std::unique_ptr<StripReader> progressiveStripReader(const Source& source, const Frame& frame,
                                                    const PlaneRequest& request, Context& context) {
  return std::make_unique<ProgressiveStripReader>(source, frame, request, context);
}

}  // namespace pixmill::jpeg
