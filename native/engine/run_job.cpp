#include "engine/run_job.h"

#include <algorithm>
#include <map>
#include <optional>

#include "engine/describe.h"
#include "engine/encode.h"
#include "engine/memory_estimate.h"
#include "engine/size_goal.h"
#include "formats/libvips/failure.h"

namespace pixmill {
namespace {

class JobRun {
 public:
  JobRun(const Job& job, Session& session)
      : job_(job),
        session_(session),
        context_(session.pixelLimit, session.cancelled),
        inputs_(job, session.cache, context_) {}

  Value::Array run() {
    context_.checkCancelled();
    const MemoryBudget::Reservation reservation(*session_.budget, estimateMemory(job_, inputs_), session_.memoryLimit);
    Value::Array outcomes;
    for (size_t index = 0; index < job_.outputs.size(); index++) {
      try {
        outcomes.push_back(produce(index));
      } catch (...) {
        outcomes.push_back(describeFailure(explainFailure()));
        // It may have stopped half way through a decode that the next output would have shared.
        evaluator_.reset();
      }
    }
    return outcomes;
  }

 private:
  Value produce(size_t index) {
    const Output& output = job_.outputs[index];
    context_.checkCancelled();
    Target target(output.path);
    const bool isCopied = std::ranges::count(job_.outputs, static_cast<int>(index), &Output::sameAs) > 0;
    const bool needsAllBytes = output.sameAs >= 0 || isCopied || output.maxBytes > 0 || output.keepSmaller;
    Value outcome = needsAllBytes ? encodeWhole(index, target) : encodeTo(index, target);
    context_.checkCancelled();

    outcome.set("bytes", target.size());
    outcome.set("warnings", Value::arrayOf(context_.warnings()));
    if (output.path.empty()) {
      outcome.set("data", target.take());
    } else {
      target.commit(output.placement);
    }
    return outcome;
  }

  Value encodeTo(size_t index, Target& target) {
    const Output& output = job_.outputs[index];
    const int channels = encode(job_, output, evaluatorFrom(index), inputs_, target, context_);
    const Size size = job_.nodes[output.pages[0]].size;
    return Value::Object{
        {"width", size.width}, {"height", size.height}, {"channels", channels}, {"pipeline", "libvips"}};
  }

  /// Encodes in memory first, for an output that must meet a size or that is written under several names.
  Value encodeWhole(size_t index, Target& target) {
    const Output& output = job_.outputs[index];
    const size_t original = output.sameAs >= 0 ? output.sameAs : index;
    if (!encodedWhole_.contains(original)) {
      Target first;
      Value outcome = encodeTo(index, first);
      SharedBytes bytes = withinSizeGoal(first.take(), job_, output, inputs_, session_.cache, context_);
      encodedWhole_[original] = {std::move(outcome), std::move(bytes)};
    }
    const auto& [outcome, bytes] = encodedWhole_[original];
    target.write(bytes.span());
    return outcome;
  }

  Evaluator& evaluatorFrom(size_t firstOutput) {
    if (evaluator_) return *evaluator_;
    std::vector<int> roots;
    for (const Output& output : std::span(job_.outputs).subspan(firstOutput)) {
      roots.insert(roots.end(), output.pages.begin(), output.pages.end());
      roots.insert(roots.end(), output.layerPixels.begin(), output.layerPixels.end());
    }
    return evaluator_.emplace(job_, roots, inputs_, session_.cache, context_);
  }

  // libvips decodes while it encodes, and does not say which of the two failed.
  Error explainFailure() {
    try {
      context_.checkCancelled();
      throw;
    } catch (const vips::VError& error) {
      const std::string hint = hintFrom(error);
      if (inputs_.anyLooksTruncated()) return truncatedError();
      return inputsDecode() ? Error(ErrorCode::OperationFailed, "libvips failed: " + hint) : corruptError(hint);
    } catch (...) {
      return currentError();
    }
  }

  bool inputsDecode() {
    try {
      for (const Node& node : job_.nodes) {
        if (node.op == "load") inputs_.at(node.source).reader->load({node.args["frame"].integer(0)}, context_).avg();
        if (node.op == "load-layer") inputs_.at(node.source).reader->loadLayer(node.args["ref"], context_).avg();
      }
      return true;
    } catch (const std::exception& error) {
      hintFrom(error);
      return false;
    }
  }

  const Job& job_;
  Session& session_;
  Context context_;
  Inputs inputs_;
  std::optional<Evaluator> evaluator_;
  std::map<size_t, std::pair<Value, SharedBytes>> encodedWhole_;
};

}  // namespace

Value runJob(const Value& description, Session& session) {
  try {
    const Job job = jobFrom(description);
    return JobRun(job, session).run();
  } catch (...) {
    return Value::Array(description["outputs"].items().size(), describeFailure(currentError()));
  }
}

}  // namespace pixmill
