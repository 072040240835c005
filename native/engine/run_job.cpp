#include "engine/run_job.h"

#include <algorithm>
#include <optional>

#include "core/thread_pool.h"
#include "engine/describe.h"
#include "engine/encode.h"
#include "engine/memory_estimate.h"
#include "engine/size_goal.h"
#include "formats/libvips/failure.h"
#include "graph/account.h"
#include "picture/colour.h"
#include "picture/samples.h"
#include "tuned/encode.h"
#include "tuned/lossless_jpeg.h"
#include "tuned/tuned_job.h"

namespace pixmill {
namespace {

class JobRun {
 public:
  JobRun(const Job& job, Session& session)
      : job_(job),
        session_(session),
        context_(session.pixelLimit, session.cancelled),
        inputs_(job, session.cache, context_),
        tuned_({job, inputs_, session.cache, context_},
               [this](int node, ByteSpan profile) { return overlayThroughLibvips(node, profile); }),
        outcomes_(job.outputs.size()) {}

  Value::Array run() {
    context_.checkCancelled();
    for (int index = 0; index < std::ssize(job_.outputs); index++) choosePath(index);
    uint64_t bytes = std::max(tuned_.estimateMemory(), untuned_.empty() ? 0 : estimateMemory(job_, inputs_));
    for (const auto& [index, rewrite] : lossless_) bytes = std::max(bytes, rewrite.estimateMemory());
    const MemoryBudget::Reservation reservation(*session_.budget, bytes, session_.memoryLimit);
    runLossless();
    if (!tuned_.outputs().empty()) runTuned();
    runUntuned();
    salvageDamaged();
    return std::move(outcomes_);
  }

 private:
  struct Untuned {
    int output;
    std::string reason;
  };

  /// Encodes one output, and gives the part of its outcome that depends on the path.
  using Encoder = std::function<Value(Target& target)>;

  void choosePath(int index) {
    if (job_.outputs[index].sameAs >= 0) return;
    try {
      const tuned::PlanningScope scope{job_, inputs_, session_.cache, context_};
      if (auto lossless = job_.rewrite ? tuned::LosslessJpeg::plan(job_.outputs[index], scope) : std::nullopt) {
        lossless_.emplace_back(index, std::move(*lossless));
        return;
      }
      auto refusal = job_.rewrite ? tuned_.take(index) : tuned::Refusal{"rewrites are turned off"};
      if (refusal) untuned_.push_back({index, std::move(refusal->reason)});
    } catch (...) {
      fail(index, currentError());
    }
  }

  void runLossless() {
    for (const auto& planned : lossless_) {
      produce(planned.first, [&](Target& target) {
        planned.second.write(target, context_);
        return Value::Object{{"channels", planned.second.channels()}, {"pipeline", tuned::LosslessJpeg::kPathName}};
      });
    }
  }

  void runTuned() {
    const std::vector<int>& outputs = tuned_.outputs();
    try {
      tuned_.decode();
    } catch (...) {
      for (const int index : outputs) fail(index, currentError());
      return;
    }
    parallelFor(static_cast<int>(outputs.size()), [&](int position) {
      tuned::TunedJob::Rendered rendered;
      const Reencoder encodeAs = [&](const Output& output, Target& target) {
        tuned::encode(*rendered.picture, output, rendered.metadata, target, context_);
      };
      const Encoder encodeFirst = [&](Target& target) {
        rendered = tuned_.render(position);
        encodeAs(job_.outputs[outputs[position]], target);
        return Value::Object{{"channels", rendered.picture->layout.planes()}, {"pipeline", rendered.path}};
      };
      produce(outputs[position], encodeFirst, encodeAs);
    });
  }

  void runUntuned() {
    std::optional<Evaluator> evaluator;
    for (size_t position = 0; position < untuned_.size(); position++) {
      const Untuned& untuned = untuned_[position];
      const bool wasEncoded = produce(untuned.output, [&](Target& target) {
        if (!evaluator) evaluator.emplace(job_, rootsFrom(position), inputs_, session_.cache, context_);
        const int channels = encode(job_, job_.outputs[untuned.output], *evaluator, inputs_, target, context_);
        return Value::Object{{"channels", channels}, {"pipeline", "libvips"}, {"whyNotTuned", untuned.reason}};
      });
      // It may have stopped half way through a decode that the next output would have shared.
      if (!wasEncoded) evaluator.reset();
    }
  }

  void salvageDamaged() {
    untuned_.clear();
    for (int index = 0; index < std::ssize(outcomes_); index++) {
      const Value& outcome = outcomes_[index];
      const std::string code(outcome["error"]["code"].text(""));
      const bool isDamaged = code == nameOf(ErrorCode::Truncated) || code == nameOf(ErrorCode::Corrupt);
      if (isDamaged && job_.outputs[index].sameAs < 0) untuned_.push_back({index, "it is salvaged"});
    }
    if (!untuned_.empty() && inputs_.startSalvaging()) runUntuned();
  }

  std::vector<int> rootsFrom(size_t position) const {
    std::vector<int> roots;
    for (const Untuned& untuned : std::span(untuned_).subspan(position)) {
      const Output& output = job_.outputs[untuned.output];
      roots.insert(roots.end(), output.pages.begin(), output.pages.end());
      roots.insert(roots.end(), output.layerPixels.begin(), output.layerPixels.end());
    }
    return roots;
  }

  /// The output, and those that are written with the same bytes.
  std::vector<int> withCopies(int original) const {
    std::vector<int> indices{original};
    for (int index = original + 1; index < std::ssize(job_.outputs); index++) {
      if (std::ranges::find(indices, job_.outputs[index].sameAs) != indices.end()) indices.push_back(index);
    }
    return indices;
  }

  void fail(int original, const Error& error) {
    for (const int index : withCopies(original)) outcomes_[index] = describeFailure(error);
  }

  /// Gives an output and its copies their outcomes. False when it could not be encoded.
  bool produce(int original, const Encoder& encoder, const Reencoder& reencode = {}) {
    const Output& output = job_.outputs[original];
    const std::vector<int> indices = withCopies(original);
    try {
      context_.checkCancelled();
      const bool needsAllBytes = indices.size() > 1 || output.maxBytes > 0 || output.keepSmaller;
      Target target(needsAllBytes ? "" : output.path);
      const Value outcome = encoder(target);
      if (!needsAllBytes) {
        deliver(original, outcome, target, {});
        return true;
      }
      const SharedBytes bytes =
          withinSizeGoal(target.take(), job_, output, inputs_, session_.cache, context_, reencode);
      for (const int index : indices) {
        Target copy(job_.outputs[index].path);
        deliver(index, outcome, copy, bytes.span());
      }
      return true;
    } catch (...) {
      fail(original, explainFailure());
      return false;
    }
  }

  /// Adds `rest` to the target, and puts it in place.
  void deliver(int index, Value outcome, Target& target, ByteSpan rest) {
    const Output& output = job_.outputs[index];
    try {
      context_.checkCancelled();
      target.write(rest);
      outcome.set("width", job_.nodes[output.pages[0]].size.width);
      outcome.set("height", job_.nodes[output.pages[0]].size.height);
      outcome.set("bytes", target.size());
      outcome.set("warnings", Value::arrayOf(context_.warnings()));
      settleAccount(job_, output, inputs_, target, context_, outcome);
      if (output.path.empty()) {
        outcome.set("data", target.take());
      } else {
        target.commit(output.placement);
      }
      outcomes_[index] = std::move(outcome);
    } catch (...) {
      outcomes_[index] = describeFailure(currentError());
    }
  }

  tuned::Picture overlayThroughLibvips(int node, ByteSpan profile) {
    Evaluator evaluator(job_, {node}, inputs_, session_.cache, context_);
    const VImage picture = withDepth(toProfile(evaluator.picture(node), profile, context_), 8);
    return tuned::pictureFromPixels(samplesOf(picture, context_).data(), sizeOf(picture), picture.bands());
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
  tuned::TunedJob tuned_;
  std::vector<std::pair<int, tuned::LosslessJpeg>> lossless_;
  std::vector<Untuned> untuned_;
  Value::Array outcomes_;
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
