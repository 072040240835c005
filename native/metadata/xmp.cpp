#include "metadata/xmp.h"

#include <algorithm>
#include <array>
#include <string>

#include "core/error.h"
#include "core/xml_scanner.h"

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
  std::ranges::transform(local, local.begin(), [](char c) { return c >= 'A' && c <= 'Z' ? c | 0x20 : c; });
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

/// The packet less the properties that are not kept, as attributes or as elements; empty when none is left.
std::string filtered(std::string_view packet, MetadataPolicy policy) {
  std::string output;
  bool hasProperty = false;
  const auto keeps = [&](std::string_view name) {
    const bool kept = isKept(name, policy);
    hasProperty |= kept && !isStructure(name);
    return kept;
  };
  int skippedDepth = 0;
  XmlScanner scanner(packet);
  while (const auto token = scanner.next()) {
    const bool opens = token->kind == XmlToken::Kind::Open;
    if (skippedDepth > 0 || (opens && !keeps(token->name))) {
      skippedDepth += opens && !token->isEmpty ? 1 : token->kind == XmlToken::Kind::Close ? -1 : 0;
    } else if (opens) {
      output.append("<").append(token->name);
      for (const auto& attribute : token->attributes) {
        if (keeps(attribute.name)) output.append(" ").append(attribute.written);
      }
      output.append(token->isEmpty ? "/>" : ">");
    } else if (token->kind != XmlToken::Kind::Comment) {
      output.append(token->written);
    }
  }
  return hasProperty ? output : std::string();
}

}  // namespace

SharedBytes xmpForOutput(const SharedBytes& xmp, MetadataPolicy policy) {
  if (xmp.empty() || policy == MetadataPolicy::None) return {};
  const std::string_view packet = textOf(xmp.span());
  const auto isIn = [&](std::string_view name) { return contains(packet, name); };
  if (policy == MetadataPolicy::All && std::ranges::none_of(kStale, isIn)) return xmp;
  try {
    return SharedBytes::copyOf(bytesOf(filtered(packet, policy)));
  } catch (const Error&) {
    return policy == MetadataPolicy::All ? xmp : SharedBytes();
  }
}

}  // namespace pixmill
