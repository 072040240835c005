#include "formats/webp/vp8_decoder.h"

#include <cstring>
#include <utility>

#include "core/error.h"
#include "formats/webp/vp8_frame.h"
#include "kernels/vp8_macroblocks.h"

// RFC 6386, sections 10 to 14.

namespace pixmill::webp {
namespace {

constexpr std::array<uint8_t, 16> kZigzag{0, 1, 4, 8, 5, 2, 3, 6, 9, 12, 13, 10, 7, 11, 14, 15};

/// What a macroblock leaves for the next one below it, or on its right.
struct Edge {
  std::array<uint8_t, 4> modes{};
  /// Which blocks have coefficients: 4 of Y, 2 of Cb, 2 of Cr, and the block of means.
  std::array<uint8_t, 9> isCoded{};
};

uint8_t readBlockMode(BoolReader& reader, const uint8_t* probabilities) {
  reader.refill();
  if (!reader.get(probabilities[0])) return 0;
  if (!reader.get(probabilities[1])) return 1;
  if (!reader.get(probabilities[2])) return 2;
  reader.refill();
  if (!reader.get(probabilities[3])) return reader.get(probabilities[4]) ? 4 + reader.bit(probabilities[5]) : 3;
  if (!reader.get(probabilities[6])) return 6;
  return reader.get(probabilities[7]) ? 8 + reader.bit(probabilities[8]) : 7;
}

vp8::Prediction readPrediction(BoolReader& reader, Edge& above, Edge& left) {
  vp8::Prediction prediction;
  prediction.isSplit = !reader.flag(145);
  if (prediction.isSplit) {
    for (int y = 0; y < 4; y++) {
      uint8_t mode = left.modes[y];
      for (int x = 0; x < 4; x++) {
        mode = readBlockMode(reader, &kBlockModeProbabilities[(above.modes[x] * vp8::kModeCount + mode) * 9]);
        prediction.lumaModes[y * 4 + x] = above.modes[x] = mode;
      }
      left.modes[y] = mode;
    }
  } else {
    constexpr std::array<uint8_t, 4> kLeaves{vp8::kDc, vp8::kVertical, vp8::kHorizontal, vp8::kTrueMotion};
    const uint32_t half = reader.bit(156);
    const uint8_t mode = kLeaves[half * 2 + reader.bit(163 - 35 * half)];
    prediction.lumaModes.fill(mode);
    above.modes.fill(mode);
    left.modes.fill(mode);
  }
  prediction.chromaMode = !reader.flag(142)  ? vp8::kDc
                          : !reader.get(114) ? vp8::kVertical
                          : reader.get(183)  ? vp8::kTrueMotion
                                             : vp8::kHorizontal;
  return prediction;
}

/// A level of 2 or more. It leaves room for the sign.
inline int readLarge(BoolReader& reader, const uint8_t* tree) {
  if (!reader.flag(tree[3])) return reader.get(tree[4]) ? 3 + static_cast<int>(reader.bit(tree[5])) : 2;
  uint32_t index = 0;
  if (reader.get(tree[6])) index = 2 + 2 * reader.bit(tree[8]);
  const Category& category = kCategories[index + reader.bit(tree[index == 0 ? 7 : 8 + index / 2])];
  uint32_t extra = 0;
  for (int i = 0; i < category.bits; i++) {
    reader.refill();
    extra = extra * 2 + reader.bit(category.probabilities[i]);
  }
  return category.base + static_cast<int>(extra);
}

void hadamard(int& a, int& b, int& c, int& d) {
  const int outerSum = a + d, innerSum = b + c, outer = a - d, inner = b - c;
  a = outerSum + innerSum;
  b = outer + inner;
  c = outerSum - innerSum;
  d = outer - inner;
}

/// From the lane of the means to the first coefficient of each luma block.
void spreadMeans(vp8::Coefficients& coefficients) {
  std::array<int, 16> means{};
  for (int i = 0; i < 16; i++) means[i] = std::exchange(coefficients[i][vp8::kMeansBlock], 0);
  for (int x = 0; x < 4; x++) hadamard(means[x], means[x + 4], means[x + 8], means[x + 12]);
  for (int y = 0; y < 16; y += 4) hadamard(means[y], means[y + 1], means[y + 2], means[y + 3]);
  for (int i = 0; i < 16; i++) coefficients[0][i] = static_cast<int16_t>((means[i] + 3) >> 3);
}

class Decoder final : public StripSource {
 public:
  Decoder(SharedBytes data, RasterInfo info, Context& context)
      : StripSource(std::move(info)),
        data_(std::move(data)),
        frame_(data_.span()),
        context_(context),
        above_(macroblocksIn(frame_.size).width),
        samples_({static_cast<int>(above_.size()) * 16 + 2 * kMargin, kFirstRows[3]}) {
    if (frame_.size != this->info().size) throw corruptError("it states two sizes");
    for (int kind = 0; kind < 4; kind++) {
      for (int position = 0; position <= 16; position++) {
        for (int before = 0; before < 3; before++) {
          std::copy_n(&frame_.tokenProbabilities[((kind * 8 + kBands[position]) * 3 + before) * 11], 11,
                      trees_[kind][position][before].begin());
        }
      }
    }
  }

  const Strip* next() override {
    if (row_ * 16 >= frame_.size.height) return nullptr;
    context_.checkCancelled();
    prepareEdges();
    BoolReader& partition = frame_.partitions[row_ % frame_.partitions.size()];
    decodeRow(partition);
    if (frame_.modes.hasRunOut() || partition.hasRunOut()) throw corruptError("its pixels break off");
    for (int plane = 0; plane < 3; plane++) {
      const int top = row_ * sideOf(plane);
      strip_[plane] = {rowOf(plane, 0), samples_.stride(), top,
                       std::min(sideOf(plane), info().planeSize(plane).height - top)};
    }
    row_++;
    return &strip_;
  }

 private:
  static constexpr int kMargin = 64;
  /// Each plane has one row more, above the others.
  static constexpr std::array kFirstRows{1, 18, 27, 35};
  /// The probabilities of the token tree, by place in the block and by the level before.
  using Trees = std::array<std::array<std::array<uint8_t, 16>, 3>, 17>;

  static int sideOf(int plane) { return plane == 0 ? 16 : 8; }
  uint8_t* rowOf(int plane, int y) { return samples_.row(kFirstRows[plane] + y) + kMargin; }

  void prepareEdges() {
    const size_t width = above_.size() * 16;
    for (int plane = 0; plane < 3; plane++) {
      if (row_ == 0) {
        std::memset(rowOf(plane, -1) - 4, kAbovePicture, width + 8);
        for (int y = 0; y < sideOf(plane); y++) std::memset(rowOf(plane, y) - 4, kLeftOfPicture, 4);
      } else {
        std::memcpy(rowOf(plane, -1) - 4, rowOf(plane, sideOf(plane) - 1) - 4, above_.size() * sideOf(plane) + 4);
      }
    }
    std::memset(rowOf(0, -1) + width, rowOf(0, -1)[width - 1], 4);
  }

  void decodeRow(BoolReader& partition) {
    const auto reconstruct = kernels<Vp8Kernels>().reconstruct;
    vp8::Place place{
        {rowOf(0, 0), rowOf(1, 0), rowOf(2, 0)}, static_cast<ptrdiff_t>(samples_.stride()), row_ > 0, false};
    Edge left;
    for (Edge& above : above_) {
      BoolReader modes = frame_.modes;
      modes.refill();
      uint32_t segment = 0;
      if (frame_.hasSegmentMap) {
        segment = modes.bit(frame_.segmentProbabilities[0]);
        segment = segment * 2 + modes.bit(frame_.segmentProbabilities[1 + segment]);
      }
      const bool isSkipped = frame_.maySkip && modes.get(frame_.skipProbability);
      const vp8::Prediction prediction = readPrediction(modes, above, left);
      frame_.modes = modes;
      if (isSkipped) {
        for (Edge* edge : {&above, &left}) std::fill_n(edge->isCoded.begin(), prediction.isSplit ? 8 : 9, 0);
      } else {
        readCoefficients(partition, frame_.segments[segment], prediction.isSplit, above, left);
      }
      reconstruct(prediction, isSkipped ? nullptr : &coefficients_, place);
      for (int plane = 0; plane < 3; plane++) place.planes[plane] += sideOf(plane);
      place.hasLeft = true;
    }
  }

  /// One loop serves all blocks, so that the reader stays in registers.
  void readCoefficients(BoolReader& partition, const Segment& segment, bool isSplit, Edge& above, Edge& left) {
    struct Block {
      uint8_t lane, column, row;
    };
    static constexpr auto kBlocks = [] {
      std::array<Block, vp8::kBlocks> blocks{{{vp8::kMeansBlock, 8, 8}}};
      for (uint8_t i = 0; i < 16; i++) blocks[1 + i] = {i, static_cast<uint8_t>(i % 4), static_cast<uint8_t>(i / 4)};
      for (int i = 0; i < 8; i++) {
        blocks[17 + i] = {static_cast<uint8_t>(16 + i), static_cast<uint8_t>(4 + i / 4 * 2 + i % 2),
                          static_cast<uint8_t>(4 + i / 2)};
      }
      return blocks;
    }();
    BoolReader reader = partition;
    for (int part = isSplit ? 1 : 0; part < 3; part++) {
      constexpr std::array kStarts{0, 1, 17, 25};
      const BlockKind kind = part == 0 ? kMeans : part == 2 ? kChroma : isSplit ? kWholeLuma : kLumaWithoutMean;
      const Steps steps = part == 0 ? segment.means : part == 2 ? segment.chroma : segment.luma;
      const Trees& trees = trees_[kind];
      const int first = kind == kLumaWithoutMean ? 1 : 0;
      for (int index = kStarts[part]; index < kStarts[part + 1]; index++) {
        const auto [lane, column, row] = kBlocks[index];
        const uint8_t* tree = trees[first][above.isCoded[column] + left.isCoded[row]].data();
        int position = first;
        for (; position < 16 && reader.flag(tree[0]); position++) {
          // A damaged run of zeros may reach the end of the block.
          while (!reader.get(tree[1]) && ++position < 16) {
            tree = trees[position][0].data();
            reader.refill();
          }
          if (position == 16) break;
          int level = 1;
          if (reader.get(tree[2])) {
            level = readLarge(reader, tree);
            tree = trees[position + 1][2].data();
          } else {
            tree = trees[position + 1][1].data();
          }
          const int ifNegative = -static_cast<int>(reader.bit(128));
          coefficients_[kZigzag[position]][lane] =
              static_cast<int16_t>(((level ^ ifNegative) - ifNegative) * steps[position > 0 ? 1 : 0]);
        }
        above.isCoded[column] = left.isCoded[row] = position > first ? 1 : 0;
      }
    }
    partition = reader;
    if (!isSplit && above.isCoded[8] != 0) spreadMeans(coefficients_);
  }

  vp8::Coefficients coefficients_{};
  std::array<Trees, 4> trees_{};
  SharedBytes data_;
  Vp8Frame frame_;
  Context& context_;
  std::vector<Edge> above_;
  Plane samples_;
  int row_ = 0;
  Strip strip_;
};

}  // namespace

Strips unfilteredStripsOf(SharedBytes frame, RasterInfo info, Context& context) {
  return std::make_unique<Decoder>(std::move(frame), std::move(info), context);
}

}  // namespace pixmill::webp
