#include "tuned/plan.h"

#include <algorithm>
#include <cmath>

#include "tuned/encode.h"

namespace pixmill::tuned {
namespace {

uint8_t sampleFrom(double value) { return static_cast<uint8_t>(std::lround(std::clamp(value, 0.0, 255.0))); }

Ink inkFrom(const Value& colour) {
  Ink ink{255, 255, 255, 255};
  for (size_t i = 0; i < std::min(ink.size(), colour.items().size()); i++)
    ink[i] = sampleFrom(colour.items()[i].number());
  return ink;
}

bool isPlain(const Value& layer) {
  const Value& blend = layer["blend"];
  return !layer["input"].isNull() && layer["mask"].isNull() && blend.members().size() == 1 &&
         blend["mode"].text("") == "normal";
}

Rect placeOf(const Value& position, Size size) {
  return {position["x"].integer(), position["y"].integer(), size.width, size.height};
}

Rect wholeOf(Size size) { return {0, 0, size.width, size.height}; }

/// Whether the edges of the picture fall between chroma samples, or on those of the canvas.
bool isAligned(const ExtendStep& step, Size chromaStep) {
  const auto fits = [](int start, int length, int canvas, int unit) {
    return start % unit == 0 && (length % unit == 0 || start + length == canvas);
  };
  return fits(step.place.x, step.place.width, step.canvas.width, chromaStep.width) &&
         fits(step.place.y, step.place.height, step.canvas.height, chromaStep.height);
}

/// Walks from the load up to one node. Each method gives false after noting why it cannot go on.
class Planner {
 public:
  Planner(const PlanningScope& scope, const EncoderNeeds& needs, bool convertsToSrgb, bool isOverlay)
      : scope_(scope), needs_(needs), convertsToSrgb_(convertsToSrgb), isOverlay_(isOverlay) {}

  std::variant<Plan, Refusal> plan(int node, const Ink& background) {
    if (!add(node) || (!needs_.holdsAlpha && !flatten(background))) return refusal_;
    Plan plan{source_, {std::get<View>(steps_[0])}, {}, profile_, isInSrgb() ? SharedBytes() : profile_};
    plan.heldPixels = std::max(heldPixels_, largestView());
    if (plan.heldPixels > kMostHeldPixels) return Refusal{"the result is over 64 megapixels, and is streamed"};
    if (std::max(size_.width, size_.height) > needs_.longestSide) return Refusal{"it is too long for the format"};

    const bool staysGrey = layout_.model == Model::Grey && needs_.holdsGrey && !addsColour_;
    if (const auto step = chromaStepToKeep()) {
      plan.rendition.chromaStep = *step;
    } else if (isWebp_ && !plan.rendition.view.isResized()) {
      return Refusal{"a WebP that is not scaled gets libwebp's very pixels"};
    } else if (layout_.model != Model::Rgb && !staysGrey) {
      plan.steps.emplace_back(ToRgbStep{});
    }
    if (transform_) plan.steps.emplace_back(ToSrgbStep{transform_});
    plan.steps.insert(plan.steps.end(), steps_.begin() + 1, steps_.end());
    return plan;
  }

 private:
  bool refuse(std::string reason) {
    refusal_.reason = std::move(reason);
    return false;
  }

  bool add(int index) {
    const Node& node = scope_.job.nodes[index];
    if (node.size.empty() || node.size.area() > scope_.context.pixelLimit())
      return refuse("it is past the pixel limit");
    if (std::max(node.size.width, node.size.height) > kLongestSide) return refuse("a side is over 65,535 pixels");
    if (node.op == "load") return load(node);
    if (node.op == "composite") return composite(node);
    if (node.op == "reuse" && isOverlay_) return add(node.inputs.at(0));
    if (node.op == "resize") return add(node.inputs.at(0)) && resize(node);
    if (node.op == "crop") return add(node.inputs.at(0)) && crop(placeOf(node.args, node.size));
    if (node.op == "orient") return add(node.inputs.at(0)) && orient(node.args["orientation"].integer());
    if (node.op == "flatten") return add(node.inputs.at(0)) && flatten(inkFrom(node.args["color"]));
    if (node.op != "extend") return refuse("the operation \"" + node.op + "\" has no tuned form");
    return add(node.inputs.at(0)) && extend({node.size, placeOf(node.args, size_), inkFrom(node.args["color"])});
  }

  bool load(const Node& node) {
    const Input input = scope_.inputs.at(node.source);
    const Header& header = input.header();
    const auto layout = decodedLayoutOf(input);
    isWebp_ = input.format->info().name == "webp";
    if (!layout) {
      const char* kind = header.model == ColourModel::Cmyk ? "CMYK " : header.frames > 1 ? "multi-frame " : "";
      if (isWebp_ && header.frames == 1 && std::ranges::count(formatNames(), "webp") > 0)
        return refuse("no tuned path reads lossless or transparent WebP");
      return refuse("no tuned path reads " + (kind + std::string(input.format->info().title)));
    }
    if (node.size != header.uprightSize() || node.args["frame"].integer(0) != 0) return refuse("the file has changed");
    if (header.depth > 8 && needs_.holds16Bits) return refuse("it keeps its 16 bits");
    source_ = node.source;
    layout_ = *layout;
    steps_.emplace_back(View(header.size));
    return orient(header.orientation) && takeProfile(header.metadata.icc);
  }

  bool takeProfile(const SharedBytes& profile) {
    if (profile.empty()) return true;
    const bool isGrey = layout_.model == Model::Grey;
    if (profileSpaceOf(profile.span()) != (isGrey ? "GRAY" : "RGB "))
      return refuse("its colour profile does not fit it");
    if (!convertsToSrgb_ && (!isGrey || needs_.holdsGrey)) {
      profile_ = profile;
      return true;
    }
    if (isSrgbProfile(profile.span())) return true;
    transform_ = SrgbTransform::from(profile.span(), scope_.cache);
    return transform_ || refuse("its colour profile is no RGB matrix profile");
  }

  bool isInSrgb() const { return profile_.empty() || isSrgbProfile(profile_.span()); }

  /// The view that a crop, turn or resize can join. Flattening before or after it comes to the same.
  View& openView(bool mustBeUnresized) {
    const size_t last = steps_.size() - (std::holds_alternative<FlattenStep>(steps_.back()) ? 2 : 1);
    View* view = std::get_if<View>(&steps_[last]);
    if (view != nullptr && !(mustBeUnresized && view->isResized())) return *view;
    return std::get<View>(steps_.emplace_back(View(size_)));
  }

  bool resize(const Node& node) {
    const auto filter = filterNamed(node.args["kernel"].text());
    if (!filter) return refuse("the interpolation \"" + node.args["kernel"].text() + "\" has no tuned form");
    openView(true).resize(node.size, *filter);
    size_ = node.size;
    return true;
  }

  bool crop(const Rect& area) {
    if (area.intersect(wholeOf(size_)) != area) return refuse("the crop is outside the picture");
    if (area.size() != size_) openView(false).crop(area);
    size_ = area.size();
    return true;
  }

  bool orient(int orientation) {
    View& view = openView(false);
    view.turn(Turn::ofExif(orientation));
    size_ = view.size();
    return true;
  }

  bool canPaintWith(const Ink& ink) {
    const bool isNeutral = ink[0] == ink[1] && ink[1] == ink[2];
    addsColour_ |= !isNeutral;
    const bool isAlikeInAllProfiles = isNeutral && (ink[0] == 0 || ink[0] == 255);
    return isAlikeInAllProfiles || isInSrgb() || refuse("a fill colour must be converted to its colour profile");
  }

  bool extend(const ExtendStep& step) {
    if (step.place.intersect(wholeOf(step.canvas)) != step.place) return refuse("the picture is outside its canvas");
    if (step.canvas == size_) return true;
    steps_.emplace_back(step);
    size_ = step.canvas;
    heldPixels_ = std::max(heldPixels_, size_.area());
    layout_.hasAlpha |= step.ink[3] < 255;
    return canPaintWith(step.ink);
  }

  bool flatten(const Ink& ink) {
    if (!layout_.hasAlpha) return true;
    steps_.emplace_back(FlattenStep{ink});
    layout_.hasAlpha = false;
    return canPaintWith(ink);
  }

  bool composite(const Node& node) {
    bool hasBase = false;
    for (const Value& layer : node.args["layers"].items()) {
      if (!layer["visible"].flag(true)) continue;
      if (!isPlain(layer)) return refuse("a layer has a blend mode, a mask or layers of its own");
      const int input = node.inputs.at(layer["input"].integer());
      if (!(hasBase ? overlay(layer, input) : base(node, layer, input))) return false;
      hasBase = true;
    }
    return hasBase || refuse("no layer is visible");
  }

  bool base(const Node& composite, const Value& layer, int input) {
    if (layer["input"].integer() != composite.args["colorInput"].integer(0)) return refuse("a layer lies beneath it");
    if (layer["opacity"].number(1) < 1) return refuse("its lowest layer is translucent");
    if (!add(input)) return false;
    const Rect place = placeOf(layer, size_);
    const Rect shown = place.intersect(wholeOf(composite.size));
    if (shown.empty()) return refuse("the picture is outside its canvas");
    return crop({shown.x - place.x, shown.y - place.y, shown.width, shown.height}) &&
           extend({composite.size, shown, {0, 0, 0, 0}});
  }

  bool overlay(const Value& layer, int input) {
    const std::vector<Node>& nodes = scope_.job.nodes;
    int root = input;
    while (nodes[root].op != "reuse" && nodes[root].inputs.size() == 1) root = nodes[root].inputs[0];
    if (nodes[root].op != "reuse") return refuse("it has several layers of its own");
    if (layout_.model == Model::Grey && !profile_.empty())
      return refuse("an overlay must be converted to its grey profile");
    const Rect place = placeOf(layer, nodes[input].size);
    heldPixels_ = std::max(heldPixels_, place.size().area());
    steps_.emplace_back(OverlayStep{input, place, std::clamp(layer["opacity"].number(1), 0.0, 1.0)});
    return true;
  }

  int64_t largestView() const {
    int64_t largest = 0;
    for (const Step& step : steps_) {
      if (const auto* view = std::get_if<View>(&step)) largest = std::max(largest, view->size().area());
    }
    return largest;
  }

  /// The encoder's chroma step, when a JPEG can stay in YCbCr at that step all the way.
  std::optional<Size> chromaStepToKeep() const {
    if (layout_.model != Model::YCbCr || !needs_.chromaStep || transform_) return std::nullopt;
    for (const Step& step : std::span(steps_).subspan(1)) {
      const auto* extension = std::get_if<ExtendStep>(&step);
      if (extension != nullptr && (extension->ink[3] < 255 || !isAligned(*extension, *needs_.chromaStep))) return {};
      // Enlarging would show the chroma that subsampling has lost.
      if (const auto* view = std::get_if<View>(&step); view != nullptr && view->isEnlarged()) return {};
    }
    return needs_.chromaStep;
  }

  const PlanningScope& scope_;
  EncoderNeeds needs_;
  bool convertsToSrgb_;
  bool isOverlay_;

  int source_ = -1;
  bool isWebp_ = false;
  /// The first is the view of the decode.
  std::vector<Step> steps_;
  Size size_;
  Layout layout_;
  bool addsColour_ = false;
  SharedBytes profile_;
  std::shared_ptr<const SrgbTransform> transform_;
  int64_t heldPixels_ = 0;
  Refusal refusal_;
};

}  // namespace

std::optional<Filter> filterNamed(const std::string& name) {
  if (name == "lanczos3") return Filter::Lanczos3;
  if (name == "lanczos2") return Filter::Lanczos2;
  if (name == "mitchell") return Filter::Mitchell;
  if (name == "cubic") return Filter::Cubic;
  if (name == "linear") return Filter::Linear;
  return std::nullopt;
}

std::variant<Plan, Refusal> planOutput(const Output& output, const PlanningScope& scope) {
  if (output.pages.size() > 1 || !output.delays.empty()) return Refusal{"the output has several frames or pages"};
  const auto needs = encoderNeedsFor(output);
  if (!needs) {
    const std::vector<std::string> names = formatNames();
    const bool isKnown = std::ranges::find(names, output.format) != names.end();
    return Refusal{"no tuned path writes " + output.format + (isKnown ? " with these options" : "")};
  }
  const std::vector<double>& colour = output.background;
  const Ink background{sampleFrom(colour[0]), sampleFrom(colour[1]), sampleFrom(colour[2]), 255};
  return Planner(scope, *needs, output.convertToSrgb, false).plan(output.pages[0], background);
}

std::variant<Plan, Refusal> planPicture(int node, const PlanningScope& scope) {
  return Planner(scope, {.holdsAlpha = true, .holdsGrey = true, .holds16Bits = true}, false, false).plan(node, {});
}

std::variant<Plan, Refusal> planOverlay(int node, const PlanningScope& scope) {
  return Planner(scope, {.holdsAlpha = true, .holdsGrey = true}, true, true).plan(node, {});
}

}  // namespace pixmill::tuned
