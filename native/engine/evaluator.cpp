#include "engine/evaluator.h"

#include <algorithm>

#include "core/error.h"
#include "ops/operation.h"
#include "ops/resize.h"
#include "picture/orientation.h"
#include "tuned/shortcuts.h"

namespace pixmill {

Evaluator::Evaluator(const Job& job, const std::vector<int>& roots, Inputs& inputs, BatchCache& cache, Context& context)
    : job_(job),
      inputs_(inputs),
      cache_(cache),
      context_(context),
      readers_(job.nodes.size()),
      reads_(job.nodes.size()) {
  startLibvips();
  for (const int root : roots) addReader(root, -1);
}

void Evaluator::addReader(int node, int reader) {
  readers_[node].push_back(reader);
  if (readers_[node].size() > 1) return;
  for (const int input : job_.nodes[node].inputs) addReader(input, node);
}

VImage Evaluator::picture(int node) { return reoriented(take(node), pendingOrientation(node), context_); }

// A load is kept as stored, so that a resize can come before the turn and leave it fewer pixels.
int Evaluator::pendingOrientation(int node) {
  return job_.nodes[node].op == "load" ? inputs_.at(job_.nodes[node].source).header().orientation : 1;
}

VImage Evaluator::take(int node) {
  // Decoding a layer again costs less than holding every layer of a document that is saved with its flat picture.
  if (job_.nodes[node].op == "load-layer") return compute(node);
  const bool isLastRead = ++reads_[node] >= readers_[node].size();
  const auto kept = kept_.find(node);
  if (kept == kept_.end()) return isLastRead ? compute(node) : kept_[node] = inMemory(compute(node), context_);
  VImage result = kept->second;
  if (isLastRead) kept_.erase(kept);
  return result;
}

VImage Evaluator::compute(int index) {
  const Node& node = job_.nodes[index];
  context_.checkCancelled();
  context_.checkSize(node.size);
  if (node.op == "load") return load(index);
  if (node.op == "load-layer") return inputs_.at(node.source).reader->loadLayer(node.args["ref"], context_);
  if (node.op == "reuse") {
    return *cache_.get<VImage>("picture " + node.args["key"].text(), node.size.area() * 4, [&] {
      return std::make_shared<VImage>(inMemory(picture(node.inputs.at(0)), context_));
    });
  }
  if (node.op == "resize") return resize(index);

  const Operation& operation = operationNamed(node.op);
  std::vector<VImage> pictures;
  for (const int input : node.inputs) {
    const VImage lazy = picture(input);
    pictures.push_back(operation.access == Access::AnyOrder ? inMemory(lazy, context_) : lazy);
  }
  return operation.apply(node, pictures, context_);
}

VImage Evaluator::load(int index) {
  const Node& node = job_.nodes[index];
  const Input input = inputs_.at(node.source);
  const Header& header = input.header();
  const int frame = node.args["frame"].integer(0);
  const bool hasFrame = frame >= 0 && frame < header.frames;
  if (!hasFrame || node.size != (header.pageSizes.empty() ? header.uprightSize() : header.pageSizes.at(frame))) {
    throw Error(ErrorCode::Unreadable, "it changed while the batch was running; run the batch again");
  }
  const Size wanted = job_.exact && !header.vector ? Size{} : wantedSize(index);
  return input.reader->load({frame, oriented(wanted, header.orientation)}, context_);
}

VImage Evaluator::resize(int index) {
  if (job_.rewrite && hasDecodeToItself(index)) {
    if (auto view = tuned::decodedView(index, {job_, inputs_, cache_, context_})) return *view;
  }
  const Node& node = job_.nodes[index];
  const int orientation = pendingOrientation(node.inputs.at(0));
  const VImage stored = take(node.inputs[0]);
  const Size size = oriented(node.size, orientation);
  const std::string& kernel = node.args["kernel"].text();
  const auto quick = job_.rewrite ? tuned::resized(stored, size, kernel, context_) : std::nullopt;
  return reoriented(quick ? *quick : resized(stored, size, kernel), orientation, context_);
}

/// Whether only crops and turns lie between a load and this node, and nothing else reads any of them.
bool Evaluator::hasDecodeToItself(int node) const {
  const int input = job_.nodes[node].inputs.at(0);
  const std::string& op = job_.nodes[input].op;
  if (readers_[input].size() > 1) return false;
  return op == "load" || ((op == "crop" || op == "orient") && hasDecodeToItself(input));
}

/// The largest size that a load's readers scale it to; empty when one of them needs it as it is.
Size Evaluator::wantedSize(int load) const {
  Size wanted;
  for (const int reader : readers_[load]) {
    if (reader < 0 || job_.nodes[reader].op != "resize" || job_.nodes[reader].args["kernel"].text() == "nearest")
      return {};
    const Size size = job_.nodes[reader].size;
    wanted = {std::max(wanted.width, size.width), std::max(wanted.height, size.height)};
  }
  return wanted;
}

}  // namespace pixmill
