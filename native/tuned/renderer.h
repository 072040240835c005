#pragma once

#include <functional>
#include <memory>

#include "tuned/plan.h"

namespace pixmill::tuned {

/// Evaluates any node through libvips, converted to a profile (sRGB when it is empty).
using GeneralPath = std::function<Picture(int node, ByteSpan profile)>;

/// Carries out the steps of plans. Safe on any thread.
class Renderer {
 public:
  Renderer(const PlanningScope& scope, GeneralPath generalPath) : scope_(scope), generalPath_(std::move(generalPath)) {}

  /// `rendition` is changed in place unless it `isShared` with other plans.
  std::shared_ptr<const Picture> finish(const Plan& plan, std::shared_ptr<Picture> rendition, bool isShared) const;
  /// For a plan that shares its decode with no other.
  std::shared_ptr<const Picture> renderAlone(const Plan& plan, bool exact) const;

 private:
  void blendOverlay(const OverlayStep& step, ByteSpan profile, Picture& picture) const;
  std::shared_ptr<const Picture> overlayPicture(int node, ByteSpan profile) const;

  PlanningScope scope_;
  GeneralPath generalPath_;
};

}  // namespace pixmill::tuned
