#pragma once

#include <optional>
#include <span>
#include <vector>

#include "graph/job.h"
#include "strips/demand.h"
#include "strips/tone_table.h"
#include "strips/view.h"

namespace pixmill {

/// One or more nodes of a graph that are carried out together.
struct Step {
  enum class Action {
    /// Only views read it, and it makes them all in one pass.
    Decode,
    DecodeLayer,
    /// Made once per batch.
    Reuse,
    View,
    Tone,
    Operation,
  };

  Action action;
  Size size;
  /// Indices of steps.
  std::vector<int> inputs;
  /// One; several for a tone; none for a view.
  std::vector<const Node*> nodes;
  /// Only for a view.
  View view{Size()};

  Demand demand;
  /// The steps that read it, and -1 for each time that an output does. None for a step that was merged into others.
  std::vector<int> readers;
};

/// A job's graph, cut into steps. Planning reads no file, and knows no format or operation by name.
class Plan {
 public:
  /// For the outputs with these indices.
  Plan(const Job& job, std::span<const int> outputs, int64_t pixelLimit);

  const std::vector<Step>& steps() const { return steps_; }
  /// The step that gives a page or layer of an output.
  int stepOf(int node) const { return stepOfNode_[node]; }

 private:
  int stepFor(int node);
  int newStepFor(const Node& node);
  std::optional<int> geometry(const Node& node, int input);
  int view(int input, const View& view);
  int tone(int input, std::vector<const Node*> nodes);
  int added(Step step);
  void addReader(int step, int reader, const Demand& demand);
  void passDemandsOn();
  void deriveSmallFromLarge(int source);

  const Job& job_;
  int64_t pixelLimit_;
  std::vector<Step> steps_;
  std::vector<int> stepOfNode_;
  /// By step: the views and tones that were made of it, so that an equal one is found again.
  std::vector<std::vector<int>> madeOf_;
};

ToneTable toneTableOf(const Step& tone);

}  // namespace pixmill
