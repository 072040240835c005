#pragma once

#include <optional>
#include <string_view>

#include "tuned/plan.h"

namespace pixmill::tuned {

/// An output that is a JPEG input again, at most turned, and so needs no recompression.
class LosslessJpeg {
 public:
  static constexpr std::string_view kPathName = "lossless-jpeg";

  /// Empty when the output changes the pixels, states how to compress them, or cannot be turned in whole MCUs.
  static std::optional<LosslessJpeg> plan(const Output& output, const PlanningScope& scope);

  int channels() const;
  uint64_t estimateMemory() const;
  void write(Target& target, Context& context) const;

 private:
  LosslessJpeg(Input input, Turn turn, Metadata metadata)
      : input_(std::move(input)), turn_(turn), metadata_(std::move(metadata)) {}

  Input input_;
  Turn turn_;
  Metadata metadata_;
};

}  // namespace pixmill::tuned
