#pragma once

#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "graph/inputs.h"
#include "tuned/colour_model.h"
#include "tuned/decode.h"
#include "tuned/srgb_transform.h"

namespace pixmill::tuned {

/// A tuned path holds its results whole. Past this many pixels it yields to libvips, which streams them.
inline constexpr int64_t kMostHeldPixels = 64'000'000;
/// A resize holds weights and rows in proportion to the sides, however few pixels there are.
inline constexpr int kLongestSide = 65535;

struct ToRgbStep {};

struct ToSrgbStep {
  std::shared_ptr<const SrgbTransform> transform;
};

struct ExtendStep {
  Size canvas;
  Rect place;
  Ink ink;
};

struct FlattenStep {
  Ink ink;
};

struct OverlayStep {
  int node;
  Rect place;
  double opacity;
};

using Step = std::variant<View, ToRgbStep, ToSrgbStep, ExtendStep, FlattenStep, OverlayStep>;

/// A node of the graph, rewritten as one rendition of a decode and the steps that follow it in memory.
struct Plan {
  int source = -1;
  Rendition rendition;
  std::vector<Step> steps;
  /// What the result carries.
  SharedBytes profile;
  /// The profile that overlays must be converted to; empty for sRGB.
  SharedBytes overlayProfile;
  /// The largest picture on the way.
  int64_t heldPixels = 0;
};

/// Finishes the sentence "It went through libvips because".
struct Refusal {
  std::string reason;
};

struct PlanningScope {
  const Job& job;
  Inputs& inputs;
  BatchCache& cache;
  Context& context;
};

std::optional<Filter> filterNamed(const std::string& name);

std::variant<Plan, Refusal> planOutput(const Output& output, const PlanningScope& scope);
/// For a picture that keeps its profile and its alpha.
std::variant<Plan, Refusal> planPicture(int node, const PlanningScope& scope);
/// For a picture that ends as sRGB or plain grey, with its alpha.
std::variant<Plan, Refusal> planOverlay(int node, const PlanningScope& scope);

}  // namespace pixmill::tuned
