#include "graph/account.h"

#include <algorithm>

#include "core/content_kind.h"
#include "core/error.h"
#include "core/loss_words.h"
#include "formats/registry.h"

namespace pixmill {
namespace {

template <typename Range, typename Item>
bool contains(const Range& range, const Item& item) {
  return std::ranges::find(range, item) != std::end(range);
}

/// One input beside what was made of it.
class Comparison {
 public:
  Comparison(const Job& job, const Output& output, const Format& format, Input input)
      : job_(job),
        output_(output),
        format_(format),
        holds_(format.holdsWith(output.options)),
        input_(std::move(input)) {}

  /// What the input holds, and the written file, as its own reader sees it, does not.
  Contents lostIn(Target& written, Context& context) const {
    Contents lost = input_.reader->contents(replacesInput() ? Scrutiny::Whole : Scrutiny::Quick);
    const Header& header = input_.header();
    if (header.depth > holds_.depth) lost.push_back({ContentKind::Depth, std::to_string(header.depth)});
    if (header.model == ColourModel::Cmyk) lost.push_back({ContentKind::Cmyk});
    if (replacesInput() && header.hasAlpha && !holds_.alpha) lost.push_back({ContentKind::Alpha});
    if (replacesInput() && header.layers.size() > 1 && !holds_.layers) lost.push_back({ContentKind::Layers});
    std::erase_if(lost, [&](const Content& content) { return isAskedFor(content); });
    if (lost.empty() || !format_.info().can.load) return lost;

    Context quiet(context.pixelLimit());
    const std::unique_ptr<Reader> reader = format_.open(written.contents(), {}, quiet);
    Contents kept = reader->contents(Scrutiny::Whole);
    kept.push_back({ContentKind::Depth, std::to_string(reader->header().depth)});
    if (reader->header().model == ColourModel::Cmyk) kept.push_back({ContentKind::Cmyk});
    std::erase_if(lost, [&](const Content& content) { return contains(kept, content); });
    return lost;
  }

 private:
  bool replacesInput() const { return output_.replacing != Replacing::Nothing; }
  /// To name a format is to ask for its limits, unless the input is gone afterwards.
  bool isConversion() const { return input_.format != &format_ && !replacesInput(); }
  bool convertsProfile() const {
    return std::ranges::find(job_.nodes, "convert-profile", &Node::op) != job_.nodes.end();
  }
  bool states(std::string_view option) const { return !output_.options[option].isNull(); }

  bool isAskedFor(const Content& content) const {
    switch (content.kind) {
      case ContentKind::IconSize: return isConversion() || states("sizes");
      case ContentKind::Depth: return isConversion() || states("depth");
      case ContentKind::Cmyk: return output_.convertToSrgb || (!holds_.cmyk && isConversion()) || convertsProfile();
      case ContentKind::Lossless:
        return input_.format != &format_ || states("quality") || output_.maxBytes > 0 || states("lossless");
      case ContentKind::DocumentPart:
      case ContentKind::Layers: return isConversion();
      case ContentKind::MakerData: return output_.metadata != MetadataPolicy::All || isConversion();
      case ContentKind::Metadata: return output_.metadata != MetadataPolicy::All;
      case ContentKind::UnknownBlock:
      case ContentKind::Credentials:
        return output_.metadata == MetadataPolicy::None || output_.metadata == MetadataPolicy::Copyright;
      default: return false;
    }
  }

  const Job& job_;
  const Output& output_;
  const Format& format_;
  FormatInfo::Holds holds_;
  Input input_;
};

}  // namespace

void settleAccount(const Job& job, const Output& output, Inputs& inputs, Target& written, Context& context,
                   Value& outcome) {
  const Format* format = formatNamed(output.format);
  Ledger ledger;
  const auto add = [&](const Contents& losses) {
    for (const auto& [kind, detail] : losses) ledger.add(kind, detail);
  };
  add(output.plannedLosses);
  add(output.losses->entries());
  add(context.losses().entries());
  if (output.metadataSource >= 0 && format != nullptr) {
    add(Comparison(job, output, *format, inputs.at(output.metadataSource)).lostIn(written, context));
  }
  const Contents losses = ledger.entries();
  if (losses.empty()) return;

  if (output.replacing == Replacing::InputUnlessLossy) throw refusalToReplace(losses);
  if (format != nullptr && format->info().holds.layers && output.options["lossless"].flag())
    throw refusalToLose(losses);
  Value::Array warnings = outcome["warnings"].items();
  Value::Array described;
  for (const Content& loss : losses) {
    described.push_back(describeContent(loss));
    if (!contains(output.plannedLosses, loss)) warnings.emplace_back(warningOf(loss));
  }
  outcome.set("warnings", std::move(warnings));
  outcome.set("losses", std::move(described));
}

}  // namespace pixmill
