#pragma once

#include <deque>
#include <memory>
#include <mutex>

#include "core/batch_cache.h"
#include "formats/format.h"
#include "graph/job.h"

namespace pixmill {

/// A source with its format known and its header read.
struct Input {
  Source source;
  const Format* format;
  std::shared_ptr<const Reader> reader;

  const Header& header() const { return reader->header(); }
};

/// Chooses the format by content unless the spec forces one, and refuses a header past the pixel limit.
Input openInput(const SourceSpec& spec, BatchCache& cache, Context& context);

/// The inputs of one job, opened on demand. Only a few stay open, since a job may have thousands of pages.
class Inputs {
 public:
  Inputs(const Job& job, BatchCache& cache, Context& context) : job_(job), cache_(cache), context_(context) {}

  Input at(int source);
  /// From now on, inputs that ask for it give what can be saved of a damaged picture. False when none asks.
  bool startSalvaging();
  /// Whether any input that is open looks cut short.
  bool anyLooksTruncated() const;

 private:
  const Job& job_;
  BatchCache& cache_;
  Context& context_;
  mutable std::mutex mutex_;
  std::deque<std::pair<int, Input>> open_;
  bool isSalvaging_ = false;
};

}  // namespace pixmill
