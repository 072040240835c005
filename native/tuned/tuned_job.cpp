#include "tuned/tuned_job.h"

#include <algorithm>

#include "graph/output_metadata.h"
#include "tuned/encode.h"
#include "tuned/lossless_jpeg.h"

namespace pixmill::tuned {
namespace {

std::string pathName(std::string_view from, std::string_view to) {
  return std::string(from) + "-to-" + std::string(to);
}

/// Resizing twice cannot be told from resizing once when the second step shrinks by half as much again, or more.
bool canBeDerived(const Rendition& small, const Rendition& large) {
  const Size from = large.view.size();
  const Size to = small.view.size();
  return small.chromaStep == large.chromaStep && small.view.showsTheSameAs(large.view) && !large.view.isEnlarged() &&
         small.view.filter() == Filter::Lanczos3 && from.width >= to.width * 1.5 && from.height >= to.height * 1.5;
}

}  // namespace

std::vector<std::string> pathNames() {
  std::vector<std::string> names{std::string(LosslessJpeg::kPathName)};
  for (const std::string& from : formatNames()) {
    for (const std::string& to : formatNames()) names.push_back(pathName(from, to));
  }
  return names;
}

TunedJob::TunedJob(const PlanningScope& scope, GeneralPath generalPath)
    : scope_(scope), renderer_(scope, std::move(generalPath)) {}

std::optional<Refusal> TunedJob::take(int output) {
  auto planned = planOutput(scope_.job.outputs[output], scope_);
  if (auto* refusal = std::get_if<Refusal>(&planned)) return std::move(*refusal);
  Plan& plan = std::get<Plan>(planned);
  if (!plans_.empty() && plan.source != plans_[0].source) return Refusal{"the job's outputs come from several files"};
  const bool isNew = std::ranges::find(plans_, plan.rendition, &Plan::rendition) == plans_.end();
  const int64_t held = heldPixels_ + (isNew ? plan.rendition.view.size().area() : 0);
  if (held > 2 * kMostHeldPixels) return Refusal{"the job's outputs are too large to hold together"};
  heldPixels_ = held;
  outputs_.push_back(output);
  plans_.push_back(std::move(plan));
  return std::nullopt;
}

uint64_t TunedJob::estimateMemory() const {
  if (plans_.empty()) return 0;
  // The renditions, and for each output at work one more picture and the encoder's copy, all of four planes.
  int64_t pixels = heldPixels_;
  for (const Plan& plan : plans_) pixels += 2 * plan.heldPixels;
  return pixels * 4 + scope_.inputs.at(plans_[0].source).header().decodeBytes;
}

void TunedJob::deriveSmallFromLarge() {
  for (Plan& plan : plans_) {
    // The largest, so that nothing is derived from what is itself derived.
    const Rendition* largest = nullptr;
    for (const Plan& other : plans_) {
      if (!canBeDerived(plan.rendition, other.rendition)) continue;
      if (largest == nullptr || other.rendition.view.size().area() > largest->view.size().area())
        largest = &other.rendition;
    }
    if (largest == nullptr) continue;
    View rest(largest->view.size());
    rest.resize(plan.rendition.view.size(), Filter::Lanczos3);
    plan.steps.insert(plan.steps.begin(), rest);
    plan.rendition = *largest;
  }
}

void TunedJob::decode() {
  if (!scope_.job.exact) deriveSmallFromLarge();
  std::vector<Rendition> distinct;
  for (const Plan& plan : plans_) {
    if (std::ranges::find(distinct, plan.rendition) == distinct.end()) distinct.push_back(plan.rendition);
  }
  std::vector<std::shared_ptr<Picture>> pictures;
  for (Picture& picture :
       tuned::decode(scope_.inputs.at(plans_[0].source), distinct, scope_.job.exact, scope_.context)) {
    pictures.push_back(std::make_shared<Picture>(std::move(picture)));
  }
  for (const Plan& plan : plans_) {
    renditions_.push_back(pictures[std::ranges::find(distinct, plan.rendition) - distinct.begin()]);
    isShared_.push_back(std::ranges::count(plans_, plan.rendition, &Plan::rendition) > 1);
  }
}

TunedJob::Rendered TunedJob::render(int index) {
  const Plan& plan = plans_[index];
  const Output& output = scope_.job.outputs[outputs_[index]];
  const auto picture = renderer_.finish(plan, std::move(renditions_[index]), isShared_[index]);
  Metadata metadata = metadataFor(scope_.job, output, scope_.inputs);
  metadata.icc = plan.profile;
  return {picture, std::move(metadata), pathName(scope_.inputs.at(plan.source).format->info().name, output.format)};
}

}  // namespace pixmill::tuned
