#include "formats/webp/vp8_encoder.h"

#include <algorithm>
#include <cstring>
#include <memory>
#include <numeric>

#include "core/byte_writer.h"
#include "formats/webp/vp8_modes.h"
#include "formats/webp/vp8_segments.h"
#include "formats/webp/vp8_tokens.h"
#include "kernels/planar.h"

namespace pixmill::webp {
namespace {

using Side = vp8::Side<uint8_t>;
using Surroundings = vp8::Surroundings<uint8_t>;

constexpr size_t kMostHeaderBytes = (size_t{1} << 19) - 1;

/// Where each plane starts in a `Side`, and where the last ends.
constexpr std::array kSideStarts{0, 16, 24, 32};

Side sideOf(uint8_t sample) {
  Side side{};
  side.samples.fill(sample);
  return side;
}

/// A square of a plane, whose last row and column stand for what lies beyond them.
template <int kSide>
void copySquare(const Plane& plane, int left, int top, uint8_t* out) {
  const int inside = std::min(kSide, plane.size().width - left);
  for (int y = 0; y < kSide; y++, out += kSide) {
    const uint8_t* row = plane.row(std::min(top + y, plane.size().height - 1)) + left;
    std::memcpy(out, row, kSide);
    if (inside < kSide) std::fill(out + inside, out + kSide, row[inside - 1]);
  }
}

/// The mean of those sides that lie inside the picture.
uint8_t meanOf(const Side* above, const Side* left, int plane) {
  int sum = 0;
  int count = 0;
  for (const Side* side : {above, left}) {
    if (side == nullptr) continue;
    sum = std::accumulate(side->samples.begin() + kSideStarts[plane], side->samples.begin() + kSideStarts[plane + 1],
                          sum);
    count += kSideStarts[plane + 1] - kSideStarts[plane];
  }
  return static_cast<uint8_t>(count == 0 ? 128 : (sum + count / 2) / count);
}

void setLane(vp8::Quantiser& quantiser, int lane, const Steps& steps, double scale) {
  for (int i = 0; i < 2; i++) {
    quantiser.steps[i][lane] = static_cast<int16_t>(steps[i]);
    quantiser.inverses[i][lane] = vp8::inverseOf(steps[i] * scale);
  }
}

/// A macroblock depends on those on its left, above it and above on its right. So all on a line that goes two to the
/// left for each one down can be coded at once.
class FrameEncoder {
 public:
  FrameEncoder(std::span<const Plane> planes, int quality)
      : planes_(planes),
        count_(macroblocksIn(planes[0].size())),
        visibility_(visibilityOf(planes)),
        segmentation_(segment(planes[0], visibility_, quality)),
        above_(count_.width, sideOf(kAbovePicture)),
        left_(count_.height, sideOf(kLeftOfPicture)),
        corners_(count_.height),
        headers_(count_.area()),
        tokens_(count_.width, count_.height) {
    for (int y = 0; y < count_.height; y++) corners_[y].fill(y == 0 ? kAbovePicture : kLeftOfPicture);
  }

  int lineCount() const { return count_.width + 2 * (count_.height - 1); }

  /// Calls `code(x, y)` for the macroblocks on a line that show, and settles the others.
  template <typename Code>
  void forEachOn(int line, const Code& code) {
    for (int y = std::max(0, (line - count_.width + 2) / 2); y < std::min(count_.height, line / 2 + 1); y++) {
      const int x = line - 2 * y;
      visibility_[y * count_.width + x] == Visibility::Hidden ? acceptHidden(x, y) : code(x, y);
    }
  }

  /// RFC 6386, sections 9 and 19.
  std::optional<Buffer> write() const {
    const MacroblockHeaderWriter macroblocks(headers_, count_.width);
    BoolWriter writer;
    writer.number(0, 2);  // YCbCr, and samples are clipped
    writeSegments(writer);
    macroblocks.writeSegmentProbabilities(writer);
    writeFilterAndSteps(writer);
    const std::vector<uint8_t> coefficients = tokens_.write(writer);
    macroblocks.writeHeaders(writer);
    const std::vector<uint8_t> header = writer.finish();
    if (header.size() > kMostHeaderBytes) return std::nullopt;

    constexpr int kShownKeyFrame = 0x10;
    ByteWriter frame(std::endian::little);
    frame.zeros(3);
    frame.patch(0, header.size() << 5 | kShownKeyFrame, 3);
    frame.text("\x9d\x01\x2a");
    frame.u16(planes_[0].size().width);
    frame.u16(planes_[0].size().height);
    frame.bytes(header);
    frame.bytes(coefficients);
    return frame.take();
  }

  void pose(int x, int y, Surroundings& around, vp8::Problems& problems, int lane) const {
    copySquare<16>(planes_[0], x * 16, y * 16, &around.source[0]);
    copySquare<8>(planes_[1], x * 8, y * 8, &around.source[256]);
    copySquare<8>(planes_[2], x * 8, y * 8, &around.source[320]);
    if (visibility_[y * count_.width + x] == Visibility::Partial) smoothHidden(planes_, x, y, around.source);
    around.above = above_[x];
    around.left = left_[y];
    around.corners = corners_[y];
    for (int i = 0; i < 4; i++)
      around.aboveRight[i] = x + 1 < count_.width ? above_[x + 1].samples[i] : above_[x].samples[15];
    for (int plane = 0; plane < 3; plane++) {
      around.means[plane] = meanOf(y > 0 ? &above_[x] : nullptr, x > 0 ? &left_[y] : nullptr, plane);
    }
    const Segment& segment = segmentation_.segments[segmentation_.ofMacroblocks[y * count_.width + x]];
    setLane(problems.luma, lane, segment.luma, 1);
    setLane(problems.means, lane, segment.means, 0.5);
    setLane(problems.chroma, lane, segment.chroma, 1);
  }

  void accept(int x, int y, const vp8::Solutions& solutions, int lane) {
    const auto byteOf = [lane](const vp8::Lanes<int16_t>& lanes) { return static_cast<uint8_t>(lanes[lane]); };
    MacroblockHeader& header = headers_[y * count_.width + x];
    header.segment = segmentation_.ofMacroblocks[y * count_.width + x];
    header.isSkipped = !tokens_.add(x, y, solutions, lane);
    header.isSplit = solutions.isSplit[lane] != 0;
    header.chromaMode = byteOf(solutions.chromaMode);
    std::ranges::transform(solutions.lumaModes, header.lumaModes.begin(), byteOf);

    for (int plane = 0; plane < 3; plane++) corners_[y][plane] = above_[x].samples[kSideStarts[plane + 1] - 1];
    std::ranges::transform(solutions.bottom, above_[x].samples.begin(), byteOf);
    std::ranges::transform(solutions.right, left_[y].samples.begin(), byteOf);
    for (int i = 0; i < 4; i++) {
      above_[x].modes[i] = header.lumaModes[12 + i];
      left_[y].modes[i] = header.lumaModes[i * 4 + 3];
    }
  }

 private:
  /// Plain, in the mean of its neighbours, which takes no coefficient.
  void acceptHidden(int x, int y) {
    headers_[y * count_.width + x] = {.segment = segmentation_.ofMacroblocks[y * count_.width + x], .isSkipped = true};
    tokens_.skip(x, y);
    Side side{};
    for (int plane = 0; plane < 3; plane++) {
      const uint8_t mean = meanOf(y > 0 ? &above_[x] : nullptr, x > 0 ? &left_[y] : nullptr, plane);
      std::fill(side.samples.begin() + kSideStarts[plane], side.samples.begin() + kSideStarts[plane + 1], mean);
      corners_[y][plane] = above_[x].samples[kSideStarts[plane + 1] - 1];
    }
    above_[x] = left_[y] = side;
  }

  void writeSegments(BoolWriter& writer) const {
    writer.number(0xf, 4);  // there are segments, their map follows, and so do their values, which are absolute
    for (const Segment& segment : segmentation_.segments) writer.optionalSigned(segment.index, 7);
    for (const Segment& segment : segmentation_.segments) writer.optionalSigned(segment.filterLevel, 6);
  }

  void writeFilterAndSteps(BoolWriter& writer) const {
    // The segments override both values, but a filter level of 0 would turn theirs off.
    const Segment coarsest = std::ranges::max(segmentation_.segments, {}, &Segment::index);
    writer.flag(false);  // the normal loop filter
    writer.number(coarsest.filterLevel, 6);
    writer.number(0, 3);  // no extra sharpness
    writer.flag(false);   // no levels by mode
    writer.number(0, 2);  // one partition of coefficients
    writer.number(coarsest.index, 7);
    for (const int offset : kIndexOffsets) writer.optionalSigned(offset, 4);
    writer.flag(false);  // no later frame needs the probabilities
  }

  std::span<const Plane> planes_;
  Size count_;
  std::vector<Visibility> visibility_;
  Segmentation segmentation_;
  /// By column, and by row: the side of the macroblock that was coded there last.
  std::vector<Side> above_;
  std::vector<Side> left_;
  std::vector<std::array<uint8_t, 3>> corners_;
  std::vector<MacroblockHeader> headers_;
  Tokens tokens_;
};

/// Fills the lanes of the search with macroblocks of any frames.
class Solver {
 public:
  void add(FrameEncoder& frame, int x, int y) {
    frame.pose(x, y, surroundings_[count_], problems_, count_);
    places_[count_++] = {&frame, x, y};
    if (count_ == vp8::kLanes) solve();
  }

  void solve() {
    if (count_ == 0) return;
    kernels<PlanarKernels>().transpose(reinterpret_cast<const uint8_t*>(surroundings_.data()), sizeof(Surroundings),
                                       {sizeof(Surroundings), vp8::kLanes},
                                       reinterpret_cast<uint8_t*>(&problems_.surroundings), vp8::kLanes);
    kernels<Vp8Kernels>().solve(problems_, blockModeCosts(), count_, solutions_);
    for (int lane = 0; lane < count_; lane++) {
      places_[lane].frame->accept(places_[lane].x, places_[lane].y, solutions_, lane);
    }
    count_ = 0;
  }

 private:
  struct Place {
    FrameEncoder* frame;
    int x;
    int y;
  };

  alignas(64) vp8::Problems problems_{};
  alignas(64) vp8::Solutions solutions_{};
  vp8::Lanes<Place> places_{};
  vp8::Lanes<Surroundings> surroundings_{};
  int count_ = 0;
};

}  // namespace

std::vector<std::optional<Buffer>> encodeVp8(std::span<const Vp8Planes> pictures, int quality, Context& context) {
  std::vector<FrameEncoder> frames;
  frames.reserve(pictures.size());
  int lines = 0;
  for (const Vp8Planes planes : pictures) lines = std::max(lines, frames.emplace_back(planes, quality).lineCount());
  const auto solver = std::make_unique<Solver>();
  for (int line = 0; line < lines; line++) {
    context.checkCancelled();
    for (FrameEncoder& frame : frames) frame.forEachOn(line, [&](int x, int y) { solver->add(frame, x, y); });
    solver->solve();
  }
  std::vector<std::optional<Buffer>> coded;
  coded.reserve(frames.size());
  for (const FrameEncoder& frame : frames) coded.push_back(frame.write());
  return coded;
}

}  // namespace pixmill::webp
