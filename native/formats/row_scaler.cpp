#include "formats/row_scaler.h"

#include <algorithm>
#include <array>

#include "core/error.h"
#include "kernels/resample.h"

namespace pixmill {
namespace {

/// With RGB too, so that a pixel is one vector.
constexpr size_t kLanes = 4;
constexpr float kFixedOne = 1 << kFineBits;
constexpr float kWholeWeight = 1 << kWeightBits;
/// The filter's tables grow with the side, whatever the area.
constexpr int kLongestSide = 1 << 20;

FilterTaps tapsBetween(int from, int to) {
  if (std::max(from, to) > kLongestSide) {
    throw Error(ErrorCode::LimitExceeded, "a side of more than " + std::to_string(kLongestSide) +
                                              " pixels cannot be scaled here; use the scale procedure");
  }
  Axis axis = Axis::whole(from);
  axis.count = to;
  return *rowTapsFor(axis, Filter::Lanczos3);
}

uint8_t byteFrom(float value) { return static_cast<uint8_t>(std::clamp(value + 0.5F, 0.0F, 255.0F)); }

}  // namespace

RowScaler::Footprint RowScaler::footprintOf(const FilterTaps& taps, int index) {
  const size_t length = std::min(taps.count, taps.span - taps.firsts[index]);
  return {taps.origin + taps.firsts[index], {&taps.weights[static_cast<size_t>(index) * taps.count], length}};
}

RowScaler::RowScaler(Size from, Size to, int channels)
    : from_(from),
      to_(to),
      channels_(channels),
      across_(tapsBetween(from.width, to.width)),
      down_(tapsBetween(from.height, to.height)),
      acrossWeights_(across_.weights.begin(), across_.weights.end()),
      narrowRows_(kLanes * sizeof(int16_t) * to.width * from.height),
      states_(from.height, State::Missing),
      firstWaiting_(from.height),
      weighted_(kLanes * from.width),
      sums_(kLanes * to.width),
      scaledRow_(static_cast<size_t>(channels) * to.width) {}

int16_t* RowScaler::narrowRow(int y) { return reinterpret_cast<int16_t*>(narrowRows_.data()) + kLanes * to_.width * y; }

void RowScaler::add(int y, ByteSpan pixels) {
  const uint8_t* pixel = pixels.data();
  for (size_t i = 0; i < weighted_.size(); i += kLanes, pixel += channels_) {
    const float alpha = channels_ == 4 ? pixel[3] * kFixedOne : 255 * kFixedOne;
    for (size_t lane = 0; lane < 3; lane++) weighted_[i + lane] = pixel[lane] * (alpha * (1.0F / 255));
    weighted_[i + 3] = alpha;
  }
  int16_t* to = narrowRow(y);
  for (int x = 0; x < to_.width; x++) {
    const Footprint footprint = footprintOf(across_, x);
    const float* weights = &acrossWeights_[static_cast<size_t>(x) * across_.count];
    const float* from = &weighted_[kLanes * footprint.first];
    std::array<float, kLanes> sum{};
    for (size_t i = 0; i < footprint.weights.size(); i++, from += kLanes) {
      const float weight = weights[i];
      sum = {sum[0] + weight * from[0], sum[1] + weight * from[1], sum[2] + weight * from[2],
             sum[3] + weight * from[3]};
    }
    for (const float sample : sum) *to++ = static_cast<int16_t>(sample * (1 / kWholeWeight));
  }
  states_[y] = State::Waiting;
  firstWaiting_ = std::min(firstWaiting_, y);
  lastWaiting_ = std::max(lastWaiting_, y);
}

void RowScaler::flush(const Receiver& receive) {
  if (lastWaiting_ < 0) return;
  const auto& firsts = down_.firsts;
  const auto top = std::ranges::upper_bound(firsts, firstWaiting_ - down_.origin - down_.count) - firsts.begin();
  for (auto y = static_cast<int>(top); y < to_.height && down_.origin + firsts[y] <= lastWaiting_; y++) {
    if (!sumRows(y)) continue;
    packSums();
    receive(y, scaledRow_.span());
  }
  std::replace(&states_[firstWaiting_], &states_[lastWaiting_] + 1, State::Waiting, State::Flushed);
  firstWaiting_ = from_.height;
  lastWaiting_ = -1;
}

/// False when nothing has changed for this scaled row, or too little has come to estimate it.
bool RowScaler::sumRows(int y) {
  constexpr float kLeastShare = kWholeWeight / 10;
  const Footprint footprint = footprintOf(down_, y);
  const std::span states(&states_[footprint.first], footprint.weights.size());
  if (std::ranges::count(states, State::Waiting) == 0) return false;
  const bool isComplete = std::ranges::count(states, State::Missing) == 0;
  // Negative lobes that lack their counterweights would ring.
  const auto weightAt = [&](int i) {
    const float weight = footprint.weights[i];
    return isComplete ? weight : states[i] == State::Missing ? 0 : std::max(weight, 0.0F);
  };
  float share = 0;
  for (int i = 0; i < std::ssize(states); i++) share += weightAt(i);
  if (share < kLeastShare) return false;

  std::ranges::fill(sums_, 0.0F);
  for (int i = 0; i < std::ssize(states); i++) {
    const float weight = weightAt(i) / (share * kFixedOne);
    if (weight == 0) continue;
    const int16_t* row = narrowRow(footprint.first + i);
    for (size_t at = 0; at < sums_.size(); at += kLanes) {
      for (size_t lane = 0; lane < kLanes; lane++) sums_[at + lane] += weight * row[at + lane];
    }
  }
  return true;
}

void RowScaler::packSums() {
  uint8_t* to = scaledRow_.data();
  for (size_t i = 0; i < sums_.size(); i += kLanes) {
    const float alpha = sums_[i + 3];
    const float gain = channels_ == 3 ? 1 : alpha < 0.5F ? 0 : 255 / alpha;
    for (size_t lane = 0; lane < 3; lane++) *to++ = byteFrom(sums_[i + lane] * gain);
    if (channels_ == 4) *to++ = byteFrom(alpha);
  }
}

}  // namespace pixmill
