#pragma once

#include <map>
#include <vector>

#include "core/batch_cache.h"
#include "graph/inputs.h"
#include "graph/job.h"
#include "picture/libvips.h"

namespace pixmill {

/// Evaluates a job's graph through libvips. A node with several readers is computed once, and let go after the last.
class Evaluator {
 public:
  /// `roots` are the nodes that `picture` will be asked for, as often as it will be asked for them.
  Evaluator(const Job& job, const std::vector<int>& roots, Inputs& inputs, BatchCache& cache, Context& context);

  VImage picture(int node);

 private:
  void addReader(int node, int reader);
  VImage take(int node);
  VImage compute(int node);
  VImage load(int node);
  VImage resize(int node);
  bool hasDecodeToItself(int node) const;
  int pendingOrientation(int node);
  Size wantedSize(int load) const;

  const Job& job_;
  Inputs& inputs_;
  BatchCache& cache_;
  Context& context_;
  /// Per node, the nodes that read it; -1 stands for an output.
  std::vector<std::vector<int>> readers_;
  std::vector<size_t> reads_;
  std::map<int, VImage> kept_;
};

}  // namespace pixmill
