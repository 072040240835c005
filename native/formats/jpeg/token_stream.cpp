#include "formats/jpeg/token_stream.h"

#include <algorithm>

namespace pixmill::jpeg {
namespace {

/// Well under a lane's capacity, since the next stretch may need more tokens for its bytes.
constexpr double kTokensPerLane = TokenLane::kCapacity * 0.6;
/// How far a lane runs into the next part. Most have met by then, and beyond it they go on one at a time.
constexpr uint32_t kOverlapBits = 256 * 8;
/// Below this, side by side saves nothing.
constexpr uint32_t kLeastBitsForLanes = (kLanes + 1) * kOverlapBits;

static_assert(kRoundReachBytes <= ScanBytes::kPadding);

}  // namespace

TokenStream::TokenStream(const Source& source, const Frame& frame, const Scan& scan, const DetailNeeds& needsDetail)
    : tables_(frame, scan, needsDetail),
      bytes_(source, scan.dataOffset),
      inputSize_(source.size()),
      lanes_(kLanes * sizeof(TokenLane)) {}

void TokenStream::read(BlockTargets& targets) {
  while (targets.block < targets.endBlock) {
    Part& part = partWithTokens();
    const size_t next = kernels<JpegTokenKernels>().place(lane(part.lane), part.first, part.end, targets);
    if (next == part.first) throw Irregular();
    part.first = next;
  }
}

Leftover TokenStream::passBoundary() {
  const Token first = takeToken();
  Token token = first;
  uint32_t bits = 0;
  int64_t blocks = 0;
  for (; step::kState.of(token.step) < state::kBoundary; token = takeToken()) {
    bits += step::kLength.of(token.step);
    blocks += (step::kState.of(token.step) & state::kComplete) != 0 ? 1 : 0;
  }
  const bool isBoundary = step::kState.of(token.step) == state::kBoundary;
  if (bits == 0) {
    require(isBoundary && token.bits == boundariesPassed_++);
    return {};
  }
  const bool isPadded = std::countl_one(first.bits) >= static_cast<int>((bits + step::kLength.of(token.step)) % 8);
  return {false, isBoundary && !isPadded ? blocks : 0};
}

Token TokenStream::takeToken() {
  while (true) {
    Part& part = partWithTokens();
    const Token token{lane(part.lane).bits[part.first], lane(part.lane).steps[part.first]};
    part.first++;
    if (step::kLength.of(token.step) != 0) return token;
  }
}

TokenStream::Part& TokenStream::partWithTokens() {
  while (true) {
    if (currentPart_ == parts_.size()) decodeStretch();
    if (parts_[currentPart_].first < parts_[currentPart_].end) return parts_[currentPart_];
    currentPart_++;
  }
}

void TokenStream::decodeStretch() {
  if (bytes_.isOver() && cursor_.position >= bytes_.size() * 8) throw Irregular();
  const auto wanted = static_cast<size_t>(kLanes * kTokensPerLane * bitsPerToken_ / 8);
  bytes_.slide(cursor_.position / 8, wanted + kRoundReachBytes);
  cursor_.position %= 8;
  const auto endBit = static_cast<uint32_t>(8 * (bytes_.isOver() ? std::min(bytes_.size(), wanted) : wanted));

  parts_.clear();
  currentPart_ = 0;
  if (endBit < kLeastBitsForLanes) {
    Part& only = parts_.emplace_back(Part{.to = cursor_});
    while (only.to.position < endBit && extend(only)) continue;
  } else {
    for (Part& next : runLanes(endBit)) {
      if (parts_.empty() || join(parts_.back(), next)) parts_.push_back(next);
    }
  }

  size_t tokens = 0;
  for (const Part& part : parts_) tokens += part.end - part.first;
  cursor_ = parts_.back().to;
  bitsPerToken_ = std::max(1.0, static_cast<double>(cursor_.position) / static_cast<double>(tokens));
}

std::array<TokenStream::Part, kLanes> TokenStream::runLanes(uint32_t endBit) {
  std::array<Part, kLanes> parts;
  std::array<Cursor, kLanes> cursors;
  std::array<uint32_t, kLanes> ends{};
  const uint32_t share = (endBit - kOverlapBits) / kLanes;
  for (int index = 0; index < kLanes; index++) {
    cursors[index] = index == 0 ? cursor_ : Cursor{share * index, 0};
    parts[index] = {.lane = index, .from = cursors[index], .to = cursors[index]};
    ends[index] = index == kLanes - 1 ? endBit : share * (index + 1) + kOverlapBits;
  }

  const ScanWindow window = bytes_.window();
  bool isAnyRunning = true;
  for (size_t done = 0; isAnyRunning && done + kStepsPerRound <= TokenLane::kCapacity; done += kStepsPerRound) {
    kernels<JpegTokenKernels>().runRound(tables_.machine(), window, cursors.data(), &lane(0), done);
    isAnyRunning = false;
    for (int index = 0; index < kLanes; index++) {
      Part& part = parts[index];
      if (part.to.position < ends[index]) {
        part.to = cursors[index];
        part.end = done + kStepsPerRound;
      }
      // A lane that has arrived idles on the spot: its tokens past `end` do not count.
      if (part.to.position >= ends[index]) cursors[index] = part.from;
      isAnyRunning |= part.to.position < ends[index];
    }
  }
  return parts;
}

bool TokenStream::extend(Part& part) {
  if (part.end == TokenLane::kCapacity) return false;
  const Token token = stepAt(tables_.machine(), bytes_.window(), part.to);
  lane(part.lane).bits[part.end] = token.bits;
  lane(part.lane).steps[part.end++] = token.step;
  part.to = after(part.to, token.step);
  return true;
}

/// Lengthens `part` and shortens the start of `next` until they meet. False if they never do.
bool TokenStream::join(Part& part, Part& next) {
  const auto& starts = tables_.machine().starts;
  const auto& steps = lane(next.lane).steps;
  while (next.first < next.end) {
    if (next.from.position < part.to.position) {
      next.from = after(next.from, steps[next.first++]);
    } else if (next.from.position == part.to.position && starts[next.from.state] == starts[part.to.state]) {
      return true;
    } else if (!extend(part)) {
      break;
    }
  }
  return false;
}

}  // namespace pixmill::jpeg
