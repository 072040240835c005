#include "formats/webp/vp8_decoder.h"

#include <cstring>
#include <utility>

#include "core/error.h"
#include "formats/webp/vp8_frame.h"
#include "formats/webp/vp8_token_reader.h"

// RFC 6386, sections 10 to 14.

namespace pixmill::webp {
namespace {

/// What a macroblock leaves for the next one below it, or on its right.
struct Edge {
  std::array<uint8_t, 4> modes{};
  CodedBlocks isCoded{};
};

uint8_t readBlockMode(BoolReader& reader, const uint8_t* probabilities) {
  if (!reader.get(probabilities[0])) return 0;
  if (!reader.get(probabilities[1])) return 1;
  if (!reader.get(probabilities[2])) return 2;
  if (!reader.get(probabilities[3])) return reader.get(probabilities[4]) ? 4 + reader.bit(probabilities[5]) : 3;
  if (!reader.get(probabilities[6])) return 6;
  return reader.get(probabilities[7]) ? 8 + reader.bit(probabilities[8]) : 7;
}

vp8::Prediction readPrediction(BoolReader& reader, Edge& above, Edge& left) {
  vp8::Prediction prediction;
  prediction.isSplit = !reader.get(145);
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
  prediction.chromaMode = !reader.get(142)   ? vp8::kDc
                          : !reader.get(114) ? vp8::kVertical
                          : reader.get(183)  ? vp8::kTrueMotion
                                             : vp8::kHorizontal;
  return prediction;
}

void hadamard(int& a, int& b, int& c, int& d) {
  const int outerSum = a + d, innerSum = b + c, outer = a - d, inner = b - c;
  a = outerSum + innerSum;
  b = outer + inner;
  c = outerSum - innerSum;
  d = outer - inner;
}

/// From the lane of the means to the first coefficient of each luma block.
void spreadMeans(vp8::BlockLevels& levels, const Steps& steps) {
  std::array<int, 16> means{};
  for (int i = 0; i < 16; i++) means[i] = std::exchange(levels[i][vp8::kMeansBlock], 0) * steps[i == 0 ? 0 : 1];
  for (int x = 0; x < 4; x++) hadamard(means[x], means[x + 4], means[x + 8], means[x + 12]);
  for (int y = 0; y < 16; y += 4) hadamard(means[y], means[y + 1], means[y + 2], means[y + 3]);
  for (int i = 0; i < 16; i++) levels[0][i] = static_cast<int16_t>((means[i] + 3) >> 3);
}

vp8::BlockSteps stepsOf(const Segment& segment, bool isSplit) {
  vp8::BlockSteps steps{};
  for (int block = 0; block < vp8::kMeansBlock; block++) {
    const bool isLuma = block < vp8::kCbBlocks;
    for (int i = 0; i < 2; i++) steps[i][block] = static_cast<int16_t>(isLuma ? segment.luma[i] : segment.chroma[i]);
    // `spreadMeans` gives whole coefficients.
    if (isLuma && !isSplit) steps[0][block] = 1;
  }
  return steps;
}

class Decoder final : public StripSource {
 public:
  Decoder(SharedBytes data, RasterInfo info, Context& context)
      : StripSource(std::move(info)),
        data_(std::move(data)),
        frame_(data_.span()),
        tokens_(frame_.tokenProbabilities),
        context_(context),
        above_(macroblocksIn(frame_.size).width),
        samples_({static_cast<int>(above_.size()) * 16 + 2 * kMargin, kFirstRows[3]}) {
    if (frame_.size != this->info().size) throw corruptError("it states two sizes");
    for (size_t segment = 0; segment < steps_.size(); segment++) {
      steps_[segment] = {stepsOf(frame_.segments[segment], false), stepsOf(frame_.segments[segment], true)};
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
        tokens_.read(partition, prediction.isSplit, above.isCoded, left.isCoded, levels_);
        if (!prediction.isSplit && above.isCoded.back() != 0) spreadMeans(levels_, frame_.segments[segment].means);
      }
      reconstruct(prediction, isSkipped ? nullptr : &levels_, steps_[segment][prediction.isSplit ? 1 : 0], place);
      for (int plane = 0; plane < 3; plane++) place.planes[plane] += sideOf(plane);
      place.hasLeft = true;
    }
  }

  vp8::BlockLevels levels_{};
  /// By segment, and by whether the macroblock is split.
  std::array<std::array<vp8::BlockSteps, 2>, 4> steps_{};
  SharedBytes data_;
  Vp8Frame frame_;
  TokenReader tokens_;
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
