#include "engine/plan.h"

#include <algorithm>

#include "formats/registry.h"
#include "ops/operation.h"

namespace pixmill {
namespace {

using Action = Step::Action;

Demand demandOf(const Output& output) {
  const Format* format = formatNamed(output.format);
  if (format == nullptr) return {};
  const FormatInfo::Holds holds = format->holdsWith(output.options);
  return {format->intake(output.options).chromaStep, std::min(holds.depth, 16), output.convertToSrgb || !holds.profile};
}

Demand demandOnFirstInput(const Step& step, Size input) {
  if (step.action == Action::View) {
    // Enlarging would show the chroma that subsampling has lost, and colour is best converted on the smaller picture.
    return {step.view.isEnlarged() ? std::nullopt : step.demand.chromaStep, step.demand.depth};
  }
  if (step.action != Action::Operation) return {};
  const RowKernel& kernel = operationNamed(step.nodes[0]->op).kernel;
  return kernel.demand == nullptr ? Demand{} : kernel.demand(*step.nodes[0], input, step.demand);
}

/// Resizing twice cannot be told from resizing once when the second step shrinks by half as much again, or more.
bool canBeDerived(const Step& small, const Step& large) {
  return small.demand == large.demand && small.view.showsTheSameAs(large.view) && !large.view.isEnlarged() &&
         large.view.isResized() && small.view.filter() == Filter::Lanczos3 &&
         large.size.width >= small.size.width * 1.5 && large.size.height >= small.size.height * 1.5;
}

}  // namespace

ToneTable toneTableOf(const Step& tone) {
  std::vector<ToneCurve> curves;
  curves.reserve(tone.nodes.size());
  for (const Node* node : tone.nodes) curves.push_back(operationNamed(node->op).toneCurve(*node));
  return ToneTable(curves);
}

Plan::Plan(const Job& job, std::span<const int> outputs, int64_t pixelLimit)
    : job_(job), pixelLimit_(pixelLimit), stepOfNode_(job.nodes.size(), -1) {
  for (const int index : outputs) {
    const Output& output = job.outputs[index];
    const Demand demand = demandOf(output);
    // A search for a size reads each page again and again: a reader that never comes keeps it for that.
    for (int reads = output.maxBytes > 0 ? 2 : 1; reads > 0; reads--) {
      for (const int node : output.pages) addReader(stepFor(node), -1, demand);
      for (const int node : output.layerPixels) addReader(stepFor(node), -1, demand);
    }
  }
  passDemandsOn();
  for (int source = 0; source < std::ssize(steps_) && !job.exact; source++) deriveSmallFromLarge(source);
}

int Plan::stepFor(int node) {
  if (stepOfNode_[node] < 0) stepOfNode_[node] = newStepFor(job_.nodes[node]);
  return stepOfNode_[node];
}

int Plan::newStepFor(const Node& node) {
  std::vector<int> inputs;
  inputs.reserve(node.inputs.size());
  for (const int input : node.inputs) inputs.push_back(stepFor(input));
  const auto single = [&](Action action) { return added({action, node.size, inputs, {&node}}); };
  if (node.op == "load") return view(single(Action::Decode), View(node.size));
  if (node.op == "load-layer") return single(Action::DecodeLayer);
  if (node.op == "reuse") return single(Action::Reuse);

  // A size that must be refused stays a step of its own, which fails.
  const bool mayMerge = job_.rewrite && inputs.size() == 1 && !node.size.empty() && node.size.area() <= pixelLimit_;
  const Operation& operation = operationOf(node);
  if (mayMerge && operation.toneCurve != nullptr && operation.toneCurve(node)) return tone(inputs[0], {&node});
  const auto merged = mayMerge && operation.addToView != nullptr ? geometry(node, inputs[0]) : std::nullopt;
  return merged ? *merged : single(Action::Operation);
}

std::optional<int> Plan::geometry(const Node& node, int input) {
  const auto addToView = operationNamed(node.op).addToView;
  const Step before = steps_[input];
  View alone(before.size);
  if (!addToView(node, alone)) return std::nullopt;

  if (before.action == Action::Tone) {
    // Toned afterwards, there are fewer pixels to tone, and the decoder can crop and reduce.
    const bool mayShrinkFirst = !job_.exact && !alone.isEnlarged();
    if (!alone.isResized() || (mayShrinkFirst && toneTableOf(before).commutesWithAveraging())) {
      if (const auto first = geometry(node, before.inputs[0])) return tone(*first, before.nodes);
    }
  }
  if (before.action == Action::View) {
    View joined = before.view;
    if (addToView(node, joined)) return view(before.inputs[0], joined);
  }
  return view(input, alone);
}

int Plan::view(int input, const View& view) {
  for (const int made : madeOf_[input]) {
    if (steps_[made].action == Action::View && steps_[made].view == view) return made;
  }
  const int step = added({Action::View, view.size(), {input}, {}, view});
  return madeOf_[input].emplace_back(step);
}

int Plan::tone(int input, std::vector<const Node*> nodes) {
  if (const Step& before = steps_[input]; before.action == Action::Tone) {
    nodes.insert(nodes.begin(), before.nodes.begin(), before.nodes.end());
    input = before.inputs[0];
  }
  for (const int made : madeOf_[input]) {
    if (steps_[made].nodes == nodes) return made;
  }
  const int step = added({Action::Tone, steps_[input].size, {input}, std::move(nodes)});
  return madeOf_[input].emplace_back(step);
}

int Plan::added(Step step) {
  steps_.push_back(std::move(step));
  madeOf_.emplace_back();
  return static_cast<int>(steps_.size()) - 1;
}

void Plan::addReader(int step, int reader, const Demand& demand) {
  Step& read = steps_[step];
  read.demand = read.readers.empty() ? demand : read.demand.with(demand);
  read.readers.push_back(reader);
}

void Plan::passDemandsOn() {
  for (int index = static_cast<int>(steps_.size()) - 1; index >= 0; index--) {
    const Step& step = steps_[index];
    for (size_t position = 0; position < step.inputs.size() && !step.readers.empty(); position++) {
      const int input = step.inputs[position];
      addReader(input, index, position == 0 ? demandOnFirstInput(step, steps_[input].size) : Demand{});
    }
  }
}

void Plan::deriveSmallFromLarge(int source) {
  std::vector<int> views = madeOf_[source];
  std::erase_if(views, [&](int step) { return steps_[step].action != Action::View || steps_[step].readers.empty(); });
  // The largest is tried first, so that nothing is derived from what is itself derived.
  std::ranges::stable_sort(views, std::greater(), [&](int step) { return steps_[step].size.area(); });
  for (auto small = views.rbegin(); small != views.rend(); ++small) {
    Step& step = steps_[*small];
    const auto large = std::ranges::find_if(views, [&](int other) { return canBeDerived(step, steps_[other]); });
    if (large == views.end()) continue;
    step.view = View(steps_[*large].size);
    step.view.resize(step.size, Filter::Lanczos3);
    step.inputs = {*large};
    std::erase(steps_[source].readers, *small);
    steps_[*large].readers.push_back(*small);
  }
}

}  // namespace pixmill
