#include "metadata/xmp.h"

#include <glib.h>

#include <algorithm>
#include <array>
#include <memory>
#include <string>

namespace pixmill {
namespace {

using namespace std::string_view_literals;

bool contains(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }

bool isStructure(std::string_view name) {
  return name.starts_with("rdf:") || name.starts_with("x:") || name.starts_with("xml");
}

// The orientation has been applied, and a gain map or a thumbnail no longer matches the picture.
constexpr std::array kStale{"tiff:Orientation"sv, "hdrgm:"sv, "Container:Directory"sv, "xmp:Thumbnails"sv,
                            "xmpNote:HasExtendedXMP"sv};

bool isLocation(std::string_view name) {
  std::string local(name.substr(name.find(':') + 1));
  std::ranges::transform(local, local.begin(), g_ascii_tolower);
  constexpr std::array kParts{"gps"sv, "location"sv, "latitude"sv, "longitude"sv, "longtitude"sv, "altitude"sv};
  return local == "city" || local == "state" || local.starts_with("country") ||
         std::ranges::any_of(kParts, [&](std::string_view part) { return contains(local, part); });
}

bool isCopyright(std::string_view name) {
  return name == "dc:rights" || name == "dc:creator" || name == "photoshop:Credit" || name.starts_with("xmpRights:");
}

bool isKept(std::string_view name, MetadataPolicy policy) {
  if (isStructure(name)) return true;
  if (policy == MetadataPolicy::Copyright) return isCopyright(name);
  if (std::ranges::any_of(kStale, [&](std::string_view stale) { return name.starts_with(stale); })) return false;
  return policy == MetadataPolicy::All || !isLocation(name);
}

/// Writes the parsed packet again, less the properties that are not kept, as attributes or as elements.
struct Rewriter {
  MetadataPolicy policy;
  std::string output;
  int skippedDepth = 0;
  bool keptAProperty = false;

  void escaped(std::string_view text) {
    const std::unique_ptr<char, decltype(&g_free)> safe(g_markup_escape_text(text.data(), std::ssize(text)), g_free);
    output += safe.get();
  }

  bool keeps(const char* name) {
    const bool kept = isKept(name, policy);
    keptAProperty |= kept && !isStructure(name);
    return kept;
  }

  static void open(GMarkupParseContext*, const char* name, const char** keys, const char** values, void* self,
                   GError**) {
    auto& rewriter = *static_cast<Rewriter*>(self);
    if (rewriter.skippedDepth > 0 || !rewriter.keeps(name)) {
      rewriter.skippedDepth++;
      return;
    }
    rewriter.output.append("<").append(name);
    for (; *keys != nullptr; keys++, values++) {
      if (!rewriter.keeps(*keys)) continue;
      rewriter.output.append(" ").append(*keys).append("=\"");
      rewriter.escaped(*values);
      rewriter.output += '"';
    }
    rewriter.output += '>';
  }

  static void close(GMarkupParseContext*, const char* name, void* self, GError**) {
    auto& rewriter = *static_cast<Rewriter*>(self);
    if (rewriter.skippedDepth > 0) {
      rewriter.skippedDepth--;
    } else {
      rewriter.output.append("</").append(name).append(">");
    }
  }

  static void text(GMarkupParseContext*, const char* text, gsize length, void* self, GError**) {
    auto& rewriter = *static_cast<Rewriter*>(self);
    if (rewriter.skippedDepth == 0) rewriter.escaped({text, length});
  }

  static void instruction(GMarkupParseContext*, const char* text, gsize length, void* self, GError**) {
    if (std::string_view(text, length).starts_with("<?")) static_cast<Rewriter*>(self)->output.append(text, length);
  }
};

}  // namespace

SharedBytes xmpForOutput(const SharedBytes& xmp, MetadataPolicy policy) {
  if (xmp.empty() || policy == MetadataPolicy::None) return {};
  std::string_view packet = textOf(xmp.span());
  const auto isIn = [&](std::string_view name) { return contains(packet, name); };
  if (policy == MetadataPolicy::All && std::ranges::none_of(kStale, isIn)) return xmp;

  packet = packet.substr(0, packet.rfind('>') + 1);
  packet.remove_prefix(std::min(packet.size(), packet.find('<')));
  Rewriter rewriter{policy};
  const GMarkupParser callbacks{Rewriter::open, Rewriter::close, Rewriter::text, Rewriter::instruction, nullptr};
  const std::unique_ptr<GMarkupParseContext, decltype(&g_markup_parse_context_free)> parser(
      g_markup_parse_context_new(&callbacks, G_MARKUP_TREAT_CDATA_AS_TEXT, &rewriter, nullptr),
      g_markup_parse_context_free);
  const bool parsed = g_markup_parse_context_parse(parser.get(), packet.data(), std::ssize(packet), nullptr) != 0 &&
                      g_markup_parse_context_end_parse(parser.get(), nullptr) != 0;
  if (!parsed) return policy == MetadataPolicy::All ? xmp : SharedBytes();
  return rewriter.keptAProperty ? SharedBytes::copyOf(bytesOf(rewriter.output)) : SharedBytes();
}

}  // namespace pixmill
