#pragma once

#include <string>
#include <vector>

#include "tuned/renderer.h"

namespace pixmill::tuned {

/// The names of the paths in this build, such as "jpeg-to-webp".
std::vector<std::string> pathNames();

/// Those outputs of a job that a tuned path can make, all from one decode.
class TunedJob {
 public:
  /// An output that is ready for `encode`.
  struct Rendered {
    std::shared_ptr<const Picture> picture;
    Metadata metadata;
    std::string path;
  };

  TunedJob(const PlanningScope& scope, GeneralPath generalPath);

  /// Offers an output, before `decode`. Gives nothing when it is taken, else the reason why not.
  std::optional<Refusal> take(int output);
  /// In the order taken.
  const std::vector<int>& outputs() const { return outputs_; }
  /// The most bytes that making them can take.
  uint64_t estimateMemory() const;

  void decode();
  /// Once for each index into `outputs()`, after `decode`, on any thread.
  Rendered render(int index);

 private:
  void deriveSmallFromLarge();

  PlanningScope scope_;
  Renderer renderer_;
  std::vector<int> outputs_;
  std::vector<Plan> plans_;
  int64_t heldPixels_ = 0;
  /// By plan.
  std::vector<std::shared_ptr<Picture>> renditions_;
  std::vector<bool> isShared_;
};

}  // namespace pixmill::tuned
