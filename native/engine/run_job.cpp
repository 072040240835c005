#include "engine/run_job.h"

#include <algorithm>
#include <optional>

#include "core/thread_pool.h"
#include "engine/describe.h"
#include "engine/encode.h"
#include "engine/memory_estimate.h"
#include "engine/size_goal.h"
#include "engine/transcode.h"
#include "formats/libvips/failure.h"
#include "graph/account.h"

namespace pixmill {
namespace {

class JobRun {
 public:
  JobRun(const Job& job, Session& session)
      : job_(job),
        session_(session),
        context_(session.pixelLimit, session.cancelled),
        inputs_(job, session.cache, context_),
        outcomes_(job.outputs.size()) {}

  Value::Array run() {
    context_.checkCancelled();
    std::vector<int> outputs;
    for (int index = 0; index < std::ssize(job_.outputs); index++) {
      if (job_.outputs[index].sameAs < 0) outputs.push_back(index);
    }
    make(outputs, job_.rewrite);
    std::erase_if(outputs, [&](int index) { return !isDamaged(outcomes_[index]); });
    if (!outputs.empty() && inputs_.startSalvaging()) make(outputs, false);
    return std::move(outcomes_);
  }

 private:
  /// Writes one output, and gives the part of its outcome that depends on how.
  using Encoder = std::function<Value(const Output& output, Target& target)>;

  static bool isDamaged(const Value& outcome) {
    const std::string code = outcome["error"]["code"].text("");
    return code == nameOf(ErrorCode::Truncated) || code == nameOf(ErrorCode::Corrupt);
  }

  void make(const std::vector<int>& outputs, bool mayTranscode) {
    std::vector<std::optional<Transcoding>> transcodings;
    std::vector<int> planned;
    uint64_t bytes = 0;
    for (const int index : outputs) {
      const Output& output = job_.outputs[index];
      const auto& transcoding =
          transcodings.emplace_back(mayTranscode ? transcodingFor(job_, output, inputs_) : std::nullopt);
      if (transcoding) bytes = std::max(bytes, transcoding->memory);
      // What is transcoded may prove too large.
      if (!transcoding || output.maxBytes > 0) planned.push_back(index);
    }
    const Plan plan(job_, planned, context_.pixelLimit());
    // Many pages side by side would each want the decoder at a frame of their own.
    const bool runSideBySide =
        planned.size() > 1 && std::ranges::all_of(planned, [&](int index) {
          return job_.outputs[index].pages.size() == 1 && job_.outputs[index].layerPixels.empty();
        });
    bytes = std::max(bytes, estimateMemory(job_, plan, runSideBySide ? static_cast<int>(planned.size()) : 1, inputs_));
    const MemoryBudget::Reservation reservation(*session_.budget, bytes, session_.memoryLimit);

    const StageScope scope{job_, session_.cache, context_};
    Executor executor(plan, inputs_, scope);
    const Encoder encoder = [&](const Output& output, Target& target) {
      return encode(output, executor, inputs_, scope, target);
    };
    const auto makeOne = [&](int position) {
      const auto& transcoding = transcodings[position];
      produce(outputs[position], transcoding ? transcoder(*transcoding) : encoder, encoder);
    };
    if (!runSideBySide) {
      for (int position = 0; position < std::ssize(outputs); position++) makeOne(position);
      return;
    }
    for (const int index : planned) executor.prepareShared(job_.outputs[index].pages[0]);
    parallelFor(static_cast<int>(outputs.size()), makeOne);
  }

  Encoder transcoder(const Transcoding& transcoding) {
    return [&](const Output& output, Target& target) {
      transcoding.write(target, context_);
      return Value::Object{{"channels", transcoding.channels},
                           {"pipeline", "lossless-" + output.format},
                           {"stages", Value::Array{"transcode " + output.format}}};
    };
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

  /// Gives an output and its copies their outcomes. `again` is for the other qualities that a size goal tries.
  void produce(int original, const Encoder& first, const Encoder& again) {
    const Output& output = job_.outputs[original];
    const std::vector<int> indices = withCopies(original);
    try {
      context_.checkCancelled();
      const bool needsAllBytes = indices.size() > 1 || output.maxBytes > 0 || output.keepSmaller;
      Target target(needsAllBytes ? "" : output.path);
      Value outcome = first(output, target);
      if (!needsAllBytes) return deliver(original, std::move(outcome), target, {});
      const Reencoder reencode = [&](const Output& changed, Target& attempt) { outcome = again(changed, attempt); };
      const SharedBytes bytes = withinSizeGoal(target.take(), job_, output, inputs_, context_, reencode, outcome);
      for (const int index : indices) {
        Target copy(job_.outputs[index].path);
        deliver(index, outcome, copy, bytes.span());
      }
    } catch (...) {
      fail(original, explainFailure());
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

  // libvips decodes while it encodes, and does not say which of the two failed.
  Error explainFailure() {
    try {
      context_.checkCancelled();
      throw;
    } catch (const vips::VError& error) {
      const std::string hint = hintFrom(error);
      if (inputs_.anyLooksTruncated()) return truncatedError();
      return failureToDecode(hint).value_or(Error(ErrorCode::OperationFailed, "libvips failed: " + hint));
    } catch (...) {
      return currentError();
    }
  }

  std::optional<Error> failureToDecode(const std::string& hint) {
    try {
      for (const Node& node : job_.nodes) {
        if (node.op == "load-layer") inputs_.at(node.source).reader->loadLayer(node.args["ref"], context_).avg();
        if (node.op != "load") continue;
        const Strips picture = inputs_.at(node.source).reader->strips({node.args["frame"].integer(0)}, context_);
        while (picture->next() != nullptr) context_.checkCancelled();
      }
      return std::nullopt;
    } catch (const vips::VError& error) {
      hintFrom(error);
      return corruptError(hint);
    } catch (...) {
      return currentError();
    }
  }

  const Job& job_;
  Session& session_;
  Context context_;
  Inputs inputs_;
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
