#pragma once

#include <functional>

#include "formats/format.h"
#include "formats/layered/bounds.h"

// For savers: the tree in `SaveRequest::layers`, which lib/document/layered-output.ts describes.

namespace pixmill::layered {

/// The request's tree, or for a flat picture one layer whose `pixels` are `kFlatPicture`.
Value treeToSave(const SaveRequest& request, Size flatSize);
constexpr int kFlatPicture = -1;

/// What a format holds, or what its reader here accepts.
struct TreeLimits {
  std::string_view format;
  size_t most = 0;
  /// How many of those a group takes.
  size_t placesOfGroup = 1;
  int farthest = kFarthest / 2;
};
/// Refuses, before any pixel is made, a tree that could not be written or read again.
void checkTree(const Value& tree, const TreeLimits& limits);

/// Of a layer or mask.
Rect rectOf(const Value& placed);
inline bool isGroup(const Value& layer) { return !layer["children"].isNull(); }
/// Whether any layer or group, at any depth, passes the test.
bool anyLayer(const Value& layers, const std::function<bool(const Value& layer)>& test);

bool hasStoredPixels(const Value& layer, const LayerInfo& stored);
bool hasStoredMask(const Value& layer, const LayerInfo& stored);
/// Whether the layers give the very picture that the stored ones did. Names and tags may differ.
bool looksAsStored(const Value& layers, const std::vector<LayerInfo>& stored);

/// Tells the user what a saver leaves out.
class Losses {
 public:
  explicit Losses(const SaveRequest& request) : request_(request) {}

  void report(const std::string& what) const;
  /// `what` reads like "the mask"; `instead` like "it is applied to the pixels".
  void report(std::string_view what, const Value& layer, std::string_view instead = {}) const;
  /// Live filters, and what else only the layer's own file has.
  void reportForeignParts(const Value& layer) const;
  /// The layer's mode, or the nearest that the format has. `program` is the one whose arithmetic the format implies.
  /// `isLowest`: nothing is beneath the layer, so that ordinary painting is the same in every program.
  std::string nearestMode(const Value& layer, std::string_view program, bool isLowest,
                          const std::function<bool(std::string_view mode)>& formatHas) const;

 private:
  const SaveRequest& request_;
};

}  // namespace pixmill::layered
