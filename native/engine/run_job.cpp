#include "engine/run_job.h"

#include <optional>

#include "engine/describe.h"
#include "engine/encode.h"
#include "engine/memory_estimate.h"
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
    const int channels = encode(job_, output, evaluatorFrom(index), inputs_, target, context_);
    context_.checkCancelled();

    const Size size = job_.nodes[output.pages[0]].size;
    Value outcome = Value::Object{{"width", size.width},   {"height", size.height},
                                  {"channels", channels},  {"bytes", target.size()},
                                  {"pipeline", "libvips"}, {"warnings", Value::arrayOf(context_.warnings())}};
    if (output.path.empty()) {
      outcome.set("data", target.take());
    } else {
      target.commit(output.placement);
    }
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
