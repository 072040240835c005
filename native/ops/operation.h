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
  /// Any of them, but it reads its inputs once from top to bottom, and holds what it needs of them itself.
  Gathering,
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
  /// The names of all that it takes, with spaces between. lib/engine/operations.ts has their types.
  std::string_view arguments;
  OperationKind kind;
  /// Through libvips: takes engine pictures of any kind, and gives one of `node.size`. The inputs of a radius or
  /// whole operation are in memory. The others' may be decoders, which are read once from top to bottom.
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
/// Throws `internal` for an argument that the operation does not declare, which would otherwise pass in silence.
const Operation& operationOf(const Node& node);
/// Each one's `arguments`, by name.
Value describeOperations();

/// An operation's file ends with `const RegisterOperation kTile({"tile", "x y", OperationKind::Whole, tile});`.
struct RegisterOperation {
  explicit RegisterOperation(const Operation& operation);
};

/// Reads `[red, green, blue, alpha]`; what is missing is 255.
std::vector<double> colourFrom(const Value& value);

}  // namespace pixmill
