#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/content.h"
#include "core/geometry.h"
#include "core/target.h"
#include "core/value.h"
#include "metadata/metadata.h"

namespace pixmill {

// The native form of lib/engine/job.ts, which describes each member and each operation's arguments.

struct SourceSpec {
  /// Empty for an input in memory.
  std::string path;
  SharedBytes bytes;
  /// Empty to go by content.
  std::string format;
  Value options;
  /// Used by many jobs of a batch, as an overlay or a layered document is.
  bool shared = false;
};

struct Node {
  std::string op;
  /// Indices of earlier nodes.
  std::vector<int> inputs;
  /// The size of the result.
  Size size;
  /// The index of the source that a `load` or `load-layer` reads, else -1.
  int source = -1;
  Value args;
};

enum class Replacing { Nothing, InputUnlessLossy, Input };

struct Output {
  /// One node per page or frame.
  std::vector<int> pages;
  std::vector<int> delays;
  int loop = 0;
  /// For a format that holds layers: the tree, and the nodes that it refers to by index.
  Value layers;
  std::vector<int> layerPixels;

  std::string format;
  Value options;
  /// The source whose metadata is carried over, or -1.
  int metadataSource = -1;
  MetadataPolicy metadata = MetadataPolicy::All;
  /// Null, or what to set and remove after the policy.
  Value metadataEdits;
  /// Pixels per inch; 0 keeps the source's.
  double xDensity = 0;
  double yDensity = 0;
  bool convertToSrgb = false;
  /// sRGB, 0 to 255: what alpha is flattened on when the format has none.
  std::vector<double> background;

  /// 0 for no limit.
  uint64_t maxBytes = 0;
  bool keepSmaller = false;
  /// An earlier output whose bytes are written here too, or -1.
  int sameAs = -1;

  Replacing replacing = Replacing::Nothing;
  /// Those that the planner found, and has warned of.
  Contents plannedLosses;
  /// Filled while the output is made, and shared with its copies. graph/account.h settles it.
  std::shared_ptr<Ledger> losses = std::make_shared<Ledger>();

  /// Empty to return the bytes.
  std::string path;
  Target::Placement placement;
};

struct Job {
  std::vector<SourceSpec> sources;
  /// Equal nodes are merged already, and a node comes after its inputs.
  std::vector<Node> nodes;
  std::vector<Output> outputs;
  /// Decode at full size, never at a reduced scale.
  bool exact = false;
  /// False sends everything through libvips, so that tests can hold a rewrite to that result.
  bool rewrite = true;
};

SourceSpec sourceSpecFrom(const Value& value);
Job jobFrom(const Value& value);

}  // namespace pixmill
