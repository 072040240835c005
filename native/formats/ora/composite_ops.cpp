#include "formats/ora/composite_ops.h"

#include <algorithm>

#include "formats/layered/krita_modes.h"

namespace pixmill::ora {
namespace {

constexpr auto kSvgModes = std::to_array<std::string_view>(
    {"multiply", "screen", "overlay", "darken", "lighten", "color-dodge", "color-burn", "hard-light", "soft-light",
     "difference", "color", "luminosity", "hue", "saturation", "plus", "dst-in", "dst-out", "src-atop", "dst-atop"});

bool isSvgMode(std::string_view mode) { return std::ranges::find(kSvgModes, mode) != kSvgModes.end(); }

}  // namespace

Value blendOf(std::string_view compositeOp) {
  if (compositeOp.empty() || compositeOp == "svg:src-over") return Value::Object{{"mode", "normal"}};
  if (compositeOp == "svg:add") return Value::Object{{"mode", "addition"}};
  const std::string_view name = compositeOp.substr(compositeOp.find(':') + 1);
  if (compositeOp.starts_with("svg:") && (isSvgMode(name) || name == "exclusion" || name == "dst-over")) {
    return Value::Object{{"mode", name}};
  }
  const auto known = std::ranges::find(layered::kKritaModes, name, &layered::ModeName::stored);
  if (!compositeOp.starts_with("krita:") || known == layered::kKritaModes.end()) return {};
  return Value::Object{{"mode", known->mode}, {"program", "krita"}};
}

std::string compositeOpOf(std::string_view mode) {
  if (mode == "normal") return "svg:src-over";
  return isSvgMode(mode) ? "svg:" + std::string(mode) : "";
}

}  // namespace pixmill::ora
