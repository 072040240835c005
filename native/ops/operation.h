#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/batch_cache.h"
#include "core/context.h"
#include "graph/job.h"
#include "picture/libvips.h"
#include "strips/demand.h"
#include "strips/strip_source.h"
#include "strips/tone_table.h"

namespace pixmill {

class View;

/// Which pixels of its inputs one pixel of an operation's result depends on.
enum class OperationKind {
  /// The pixel in the same place.
  Point,
  /// One elsewhere, or a few, in rows that come in the same order.
  Geometry,
  /// Its neighbours.
  Radius,
  /// Any of them.
  Whole,
};

struct Access {
  static constexpr OperationKind TopToBottom = OperationKind::Point;
  static constexpr OperationKind AnyOrder = OperationKind::Whole;
};

struct StageScope {
  const Job& job;
  BatchCache& cache;
  Context& context;
};

/// An operation as a stage of pixmill's own. Its first input is grey or RGB of 8 bits, or YCbCr where it asked for
/// that.
struct RowKernel {
  /// What it demands of its first input, whose size is given, so as to meet the demand on its result.
  Demand (*demand)(const Node& node, Size input, const Demand& onResult) = nullptr;
  /// False leaves these inputs to libvips.
  bool (*takes)(const Node& node, std::span<const Strips> inputs) = nullptr;
  Strips (*stage)(const Node& node, std::vector<Strips> inputs, const StageScope& scope) = nullptr;
};

struct Operation {
  std::string_view name;
  OperationKind kind;
  /// Through libvips: takes engine pictures of any kind, and gives one of `node.size`. The inputs of a point or
  /// geometry operation may be decoders, which are read once from top to bottom. The others' are in memory.
  VImage (*apply)(const Node& node, const std::vector<VImage>& inputs, Context& context);

  // The rest are quicker ways to the same picture. An operation has at most one.
  /// For a crop, turn or resize. False leaves the view as it was.
  bool (*addToView)(const Node& node, View& view) = nullptr;
  /// For one that maps each colour channel by itself. Empty when these arguments do more.
  ToneCurve (*toneCurve)(const Node& node) = nullptr;
  RowKernel kernel;

  bool needsInputsInMemory() const { return kind == OperationKind::Radius || kind == OperationKind::Whole; }
};

const Operation& operationNamed(std::string_view name);

/// An operation's file ends with `const RegisterOperation kTile({"tile", OperationKind::Whole, tile});`.
struct RegisterOperation {
  explicit RegisterOperation(const Operation& operation);
};

/// Reads `[red, green, blue, alpha]`; what is missing is 255.
std::vector<double> colourFrom(const Value& value);

}  // namespace pixmill
