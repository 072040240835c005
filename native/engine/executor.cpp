#include "engine/executor.h"

#include <algorithm>
#include <utility>

#include "core/error.h"
#include "engine/views.h"
#include "picture/strip_colour.h"
#include "picture/strips.h"
#include "strips/convert.h"
#include "strips/raster.h"

namespace pixmill {

using Action = Step::Action;

Executor::Held::Held(Flow flow, Context& context) : trail(std::move(flow.trail)) {
  if (isLibvips(*flow.strips)) {
    picture = inMemory(pictureOf(std::move(flow.strips)), context);
  } else {
    raster = rasterOf(std::move(flow.strips));
  }
}

Flow Executor::Held::read(Context& context) const {
  return {raster ? stripsOf(raster) : stripsOf(picture, context), trail};
}

Executor::Executor(const Plan& plan, Inputs& inputs, const StageScope& scope)
    : plan_(plan), inputs_(inputs), scope_(scope), context_(scope.context), slots_(plan.steps().size()) {}

Flow Executor::picture(int node, bool isAskedAgain) { return take(plan_.stepOf(node), !isAskedAgain); }

/// With the slot locked. Every reader fails as the first did.
template <typename Work>
void Executor::doOnce(Slot& slot, const Work& work) {
  try {
    if (!std::exchange(slot.isDone, true)) work();
  } catch (...) {
    slot.failure = std::current_exception();
  }
  if (slot.failure) std::rethrow_exception(slot.failure);
}

Flow Executor::take(int step, bool counts) {
  const size_t readers = plan_.steps()[step].readers.size();
  // Decoding a layer again costs less than holding every layer of a document that is saved with its flat picture.
  if (readers == 1 || plan_.steps()[step].action == Action::DecodeLayer) return made(step);
  Slot& slot = slots_[step];
  const std::lock_guard lock(slot.mutex);
  doOnce(slot, [&] { slot.held.emplace(made(step), context_); });
  // A saver of layers may ask for one again.
  if (!slot.held) return made(step);
  Flow flow = slot.held->read(context_);
  if (counts && ++slot.reads == readers) slot.held.reset();
  return flow;
}

void Executor::prepareShared(int node) {
  std::vector<bool> isSeen(slots_.size());
  try {
    prepareSharedAt(plan_.stepOf(node), isSeen);
  } catch (...) {  // NOLINT(bugprone-empty-catch): the slot keeps the failure for the outputs that it concerns.
  }
}

void Executor::prepareSharedAt(int step, std::vector<bool>& isSeen) {
  const Step& planned = plan_.steps()[step];
  if (isSeen[step] || planned.action == Action::Reuse || planned.action == Action::DecodeLayer) return;
  isSeen[step] = true;
  if (planned.readers.size() == 1) {
    for (const int input : planned.inputs) prepareSharedAt(input, isSeen);
    return;
  }
  Slot& slot = slots_[step];
  const std::lock_guard lock(slot.mutex);
  doOnce(slot, [&] {
    if (planned.action == Action::Decode) {
      slot.views = decoded(planned, planned.readers);
    } else {
      slot.held.emplace(made(step), context_);
    }
  });
}

Flow Executor::made(int step) {
  const Step& planned = plan_.steps()[step];
  context_.checkCancelled();
  context_.checkSize(planned.size);
  Flow flow;
  if (planned.action == Action::DecodeLayer) {
    const Input input = inputs_.at(planned.nodes[0]->source);
    flow.strips = stripsOf(input.reader->loadLayer(planned.nodes[0]->args["ref"], context_), context_);
    flow.trail.addDecode(input.format->info().name, true);
  } else if (planned.action == Action::View) {
    flow = viewed(step);
  } else if (planned.action == Action::Reuse) {
    flow = reused(planned);
  } else {
    flow = planned.action == Action::Tone ? toned(planned) : operated(planned);
  }
  if (!isLibvips(*flow.strips)) conform(flow, planned.demand);
  return flow;
}

Flow Executor::viewed(int step) {
  const Step& planned = plan_.steps()[step];
  const Step& source = plan_.steps()[planned.inputs[0]];
  if (source.action != Action::Decode) {
    return std::move(viewsOf(take(planned.inputs[0]), {{planned.view, planned.demand}}, true, context_)[0]);
  }
  Slot& slot = slots_[planned.inputs[0]];
  const std::lock_guard lock(slot.mutex);
  doOnce(slot, [&] { slot.views = decoded(source, source.readers); });
  Flow& waiting = slot.views[std::ranges::find(source.readers, step) - source.readers.begin()];
  return std::move(waiting.strips ? waiting : decoded(source, {&step, 1})[0]);
}

std::vector<Flow> Executor::decoded(const Step& decode, std::span<const int> readers) {
  const Node& node = *decode.nodes[0];
  const Input input = inputs_.at(node.source);
  const Header& header = input.header();
  const int frame = node.args["frame"].integer(0);
  const bool hasFrame = frame >= 0 && frame < header.frames;
  if (!hasFrame || node.size != (header.pageSizes.empty() ? header.uprightSize() : header.pageSizes.at(frame))) {
    throw Error(ErrorCode::Unreadable, "it changed while the batch was running; run the batch again");
  }
  std::vector<WantedView> views;
  for (const int reader : readers) {
    const Step& view = plan_.steps()[reader];
    views.push_back({view.view.ofUnturned(Turn::ofExif(header.orientation)), view.demand});
  }
  const bool usesKernels = scope_.job.rewrite;
  LoadRequest request = usesKernels ? requestFor(views, header, scope_.job.exact) : LoadRequest{};
  request.frame = frame;
  const auto read = [&](bool isAgain) {
    Flow flow{usesKernels ? input.reader->strips(request, context_)
                          : stripsOf(input.reader->load(request, context_), context_)};
    flow.trail.addDecode(input.format->info().name, isLibvips(*flow.strips));
    if (isAgain) flow.trail.add("decode again, for a fine pattern", false);
    return viewsOf(std::move(flow), views, usesKernels, context_);
  };
  try {
    return read(false);
  } catch (const Aliasing&) {
    request.mayReduceBoldly = false;
    return read(true);
  }
}

Flow Executor::reused(const Step& step) {
  const auto make = [&] { return std::make_shared<const Held>(take(step.inputs.at(0)), context_); };
  return scope_.cache.get<Held>("picture " + step.nodes[0]->args["key"].text(), step.size.area() * 4, make)
      ->read(context_);
}

Flow Executor::toned(const Step& step) {
  Flow flow = take(step.inputs[0]);
  const ToneTable table = toneTableOf(step);
  const RasterInfo& input = flow.strips->info();
  const bool leavesItsProfile = input.layout.model == ColourModel::Grey && !table.isNeutral() && !input.profile.empty();
  if (suitsKernels(*flow.strips, OperationKind::Point) && !leavesItsProfile) {
    flow.advance(table.applied(std::move(flow.strips)), step.nodes[0]->op);
    return flow;
  }
  for (const Node* node : step.nodes) {
    const VImage picture = pictureOf(std::move(flow.strips));
    flow.advance(stripsOf(operationNamed(node->op).apply(*node, {picture}, context_), context_), node->op);
  }
  return flow;
}

Flow Executor::operated(const Step& step) {
  const Node& node = *step.nodes[0];
  const Operation& operation = operationNamed(node.op);
  Flow flow;
  std::vector<Strips> inputs;
  bool mayUseKernel = operation.kernel.stage != nullptr;
  for (const int input : step.inputs) {
    Flow given = take(input);
    if (inputs.empty()) {
      flow.trail = std::move(given.trail);
      mayUseKernel = mayUseKernel && suitsKernels(*given.strips, operation.kind);
    }
    // At once, so that a thousand inputs are not a thousand decoders with their files open.
    if (!mayUseKernel) given.strips = stripsOf(pictureOf(std::move(given.strips)), context_);
    inputs.push_back(std::move(given.strips));
  }
  if (mayUseKernel && operation.kernel.takes(node, inputs)) {
    flow.advance(operation.kernel.stage(node, std::move(inputs), scope_), node.op);
  } else {
    flow.advance(stripsOf(throughLibvips(node, std::move(inputs)), context_), node.op);
  }
  return flow;
}

VImage Executor::throughLibvips(const Node& node, std::vector<Strips> inputs) {
  startLibvips();
  const Operation& operation = operationNamed(node.op);
  std::vector<VImage> pictures;
  for (Strips& input : inputs) {
    const VImage lazy = pictureOf(std::move(input));
    pictures.push_back(operation.needsInputsInMemory() ? inMemory(lazy, context_) : lazy);
  }
  return operation.apply(node, pictures, context_);
}

/// What libvips has begun it goes on with, since it computes only the parts that are read; but it is slow at a radius.
bool Executor::suitsKernels(const StripSource& input, OperationKind kind) const {
  return scope_.job.rewrite && input.layout().depth == 8 && input.layout().model != ColourModel::Cmyk &&
         (kind == OperationKind::Radius || !isLibvips(input));
}

/// Inserts the conversions that the readers need, and those that spare them work.
void Executor::conform(Flow& flow, const Demand& demand) {
  if (mayBeNarrowed(flow.strips->info(), demand)) {
    PixelLayout narrow = flow.strips->layout();
    narrow.depth = 8;
    flow.advance(converted(std::move(flow.strips), narrow), "8-bit");
  }
  if (demand.endsAsSrgb && !takeForSrgb(*flow.strips)) {
    flow.advance(inProfile(std::move(flow.strips), {}, scope_.cache, context_), "srgb");
  }
  if (const PixelLayout layout = flow.strips->layout();
      layout.model == ColourModel::YCbCr && layout.chromaStep != demand.chromaStep) {
    flow.advance(converted(std::move(flow.strips), PixelLayout::planar(ColourModel::Rgb, layout.hasAlpha)), "rgb");
  }
}

}  // namespace pixmill
