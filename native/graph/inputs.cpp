#include "graph/inputs.h"

#include <algorithm>

#include "core/error.h"
#include "formats/registry.h"
#include "formats/salvage.h"

namespace pixmill {
namespace {

constexpr size_t kMostOpen = 8;

const Format& formatOf(const Source& source, const std::string& forced) {
  if (source.size() == 0) throw Error(ErrorCode::Empty, "it is empty; copy or download the file again");
  const Format* format = forced.empty() ? sniffFormat(source.head()) : formatNamed(forced);
  if (format == nullptr) {
    throw Error(ErrorCode::UnsupportedFormat,
                "it is not a picture in any known format; \"pixmill formats\" lists them");
  }
  // Only its caller can vouch for a format that no file is recognised as.
  if (!forced.empty() && format->info().can.load && format->sniff(source.head()) == Match::No) {
    throw Error(ErrorCode::UnsupportedFormat,
                "it is not " + std::string(format->info().title) + "; leave the format out to go by content");
  }
  return *format;
}

/// Comes before any parser sees the bytes. `allowed` is null, or holds names and extensions.
void checkAllowed(const FormatInfo& info, const Value& allowed) {
  const auto namesIt = [&](const Value& name) {
    return name.text() == info.name || std::ranges::count(info.extensions, name.text()) > 0;
  };
  if (allowed.isNull() || std::ranges::any_of(allowed.items(), namesIt)) return;
  throw Error(ErrorCode::UnsupportedFormat,
              "it is " + std::string(info.title) + ", which is not among the allowed formats");
}

Input readHeader(const Source& source, const SourceSpec& spec, Context& context) {
  const Format& format = formatOf(source, spec.format);
  if (format.info().can.load) checkAllowed(format.info(), spec.options["formats"]);
  return {source, &format, format.open(source, spec.options, context)};
}

bool asksForSalvage(const SourceSpec& spec) { return spec.options["salvage"].flag(false); }

}  // namespace

Input openInput(const SourceSpec& spec, BatchCache& cache, Context& context) {
  const Source source = spec.path.empty() ? Source(spec.bytes) : Source::open(spec.path);
  const auto openShared = [&] {
    const FileStatus& status = source.file()->status();
    const std::string key = "input " + std::to_string(status.modifiedMs) + " " + spec.path;
    return *cache.get<Input>(key, status.size,
                             [&] { return std::make_shared<Input>(readHeader(source, spec, context)); });
  };
  Input input = spec.shared && source.file() != nullptr ? openShared() : readHeader(source, spec, context);
  if (input.header().size.empty()) throw corruptError("it states no size");
  context.checkSize(input.header().size);
  for (const Size page : input.header().pageSizes) context.checkSize(page);
  for (const std::string& warning : input.header().warnings) context.warn(warning);
  return input;
}

Input Inputs::at(int source) {
  const std::lock_guard lock(mutex_);
  for (const auto& [index, input] : open_) {
    if (index == source) return input;
  }
  if (open_.size() == kMostOpen) open_.pop_front();
  const SourceSpec& spec = job_.sources.at(source);
  Input input = openInput(spec, cache_, context_);
  if (isSalvaging_ && asksForSalvage(spec)) input.reader = salvaging(input.reader, *input.format, input.source);
  return open_.emplace_back(source, std::move(input)).second;
}

bool Inputs::startSalvaging() {
  const std::lock_guard lock(mutex_);
  isSalvaging_ = std::ranges::any_of(job_.sources, asksForSalvage);
  if (isSalvaging_) open_.clear();
  return isSalvaging_;
}

bool Inputs::anyLooksTruncated() const {
  const std::lock_guard lock(mutex_);
  return std::ranges::any_of(open_, [](const auto& entry) { return entry.second.reader->looksTruncated(); });
}

}  // namespace pixmill
