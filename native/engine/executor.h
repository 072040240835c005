#pragma once

#include <exception>
#include <mutex>
#include <optional>
#include <vector>

#include "engine/flow.h"
#include "engine/plan.h"
#include "graph/inputs.h"
#include "ops/operation.h"

namespace pixmill {

/// Carries out a plan. A step with one reader streams into it; one with several is held until the last has had it.
/// Safe on any thread.
class Executor {
 public:
  Executor(const Plan& plan, Inputs& inputs, const StageScope& scope);

  /// A page or layer of an output. With `isAskedAgain` it stays for the next call.
  Flow picture(int node, bool isAskedAgain);
  /// Does now what this picture shares with others, while idle threads can still help.
  void prepareShared(int node);

 private:
  /// A picture in memory, which any number of readers can have.
  struct Held {
    Held(Flow flow, Context& context);
    Flow read(Context& context) const;

    std::shared_ptr<const Raster> raster;
    VImage picture;
    Trail trail;
  };

  /// What there is of one step so far.
  struct Slot {
    std::mutex mutex;
    bool isDone = false;
    std::exception_ptr failure;
    std::optional<Held> held;
    size_t reads = 0;
    /// Of a decode: by reader, until that takes it.
    std::vector<Flow> views;
  };

  Flow take(int step, bool counts = true);
  void prepareSharedAt(int step, std::vector<bool>& isSeen);
  template <typename Work>
  void doOnce(Slot& slot, const Work& work);
  Flow made(int step);
  Flow viewed(int step);
  std::vector<Flow> decoded(const Step& decode, std::span<const int> readers);
  Flow reused(const Step& step);
  Flow toned(const Step& step);
  Flow operated(const Step& step);
  VImage throughLibvips(const Node& node, std::vector<Strips> inputs);
  bool suitsKernels(const StripSource& input, OperationKind kind) const;
  void conform(Flow& flow, const Demand& demand);

  const Plan& plan_;
  Inputs& inputs_;
  StageScope scope_;
  Context& context_;
  std::vector<Slot> slots_;
};

}  // namespace pixmill
