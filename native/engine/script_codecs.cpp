#include "engine/script_codecs.h"

#include <algorithm>
#include <numeric>

#include "engine/plan.h"
#include "engine/quality_search.h"
#include "engine/views.h"
#include "graph/placement.h"

namespace pixmill {

Value framesWantedBy(const Value& description) {
  const Job job = jobFrom(description);
  std::vector<int> outputs(job.outputs.size());
  std::iota(outputs.begin(), outputs.end(), 0);
  const Plan plan(job, outputs, INT64_MAX);
  Value::Array frames;
  for (const Step& step : plan.steps()) {
    if (step.action != Step::Action::Decode || step.readers.empty()) continue;
    std::vector<WantedView> views;
    views.reserve(step.readers.size());
    for (const int reader : step.readers) views.push_back({plan.steps()[reader].view, {}});
    const Size wanted = requestFor(views, {}, false).wanted;
    Value frame = Value::Object{{"source", step.nodes[0]->source}, {"frame", step.nodes[0]->args["frame"].integer(0)}};
    if (!wanted.empty()) frame.set("wanted", Value::Object{{"width", wanted.width}, {"height", wanted.height}});
    frames.push_back(std::move(frame));
  }
  return frames;
}

Value searchScriptQuality(const Value& request) {
  QualityRange range;
  if (const Value& quality = request["quality"]; !quality.isNull()) {
    range = QualityRange::below(request["options"], quality["default"].integer(0));
    range.lowest = std::max(range.lowest, quality["min"].integer(1));
  }
  std::vector<uint64_t> sizes;
  for (const Value& size : request["sizes"].items()) sizes.push_back(static_cast<uint64_t>(size.number()));
  const auto [next, best, setting] = searchQuality(range, static_cast<uint64_t>(request["maxBytes"].number()), sizes);
  return next ? Value::Object{{"next", *next}} : Value::Object{{"best", best}, {"quality", setting}};
}

Value place(const Value& request, Session& session) {
  Context(session.pixelLimit, session.cancelled).checkCancelled();
  const std::string path = request["path"].text("");
  Target target(path);
  for (const Value& chunk : request["chunks"].items()) target.write(chunk.bytes().span());
  Value placed;
  placed.set("bytes", target.size());
  if (path.empty()) {
    placed.set("data", target.take());
  } else {
    target.commit(placementFrom(request));
  }
  return placed;
}

}  // namespace pixmill
