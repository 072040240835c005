#include "metadata/privacy.h"

#include <algorithm>
#include <array>

#include "metadata/exif_tags.h"
#include "metadata/fields.h"

namespace pixmill {
namespace {

using namespace std::string_view_literals;
using enum ExifDirectory;

constexpr uint16_t kCopyrightFlagResource = 1034;
constexpr uint16_t kCopyrightAddressResource = 1035;

template <typename Range, typename Item>
bool contains(const Range& range, const Item& item) {
  return std::ranges::find(range, item) != std::end(range);
}

/// Whole files in base 64, each with metadata of its own, and makers' notes.
bool isOpaque(const XmpNode& node) {
  return contains(std::array{"GImage"sv, "GDepth"sv, "GAudio"sv, "xmpGImg"sv}, node.prefix()) ||
         node.localName() == "MakerNote" || (node.prefix() == "GCamera" && !describesAttachment(node));
}

/// What a policy allows, in each part of a record.
struct Allowed {
  bool (*exif)(ExifTag tag);
  /// Asked of properties, and then of everything inside them.
  bool (*xmp)(const XmpNode& node, bool isProperty);
  bool (*iptc)(uint16_t id);
  bool (*resource)(const ImageResource& resource);
  bool (*text)(std::string_view keyword);
};

bool isCopyrightResource(const ImageResource& resource) {
  return resource.id == kCopyrightFlagResource || resource.id == kCopyrightAddressResource;
}

bool isCopyrightField(const MetadataField& field) {
  return field.name == "creator" || field.name == "copyright" || field.name == "credit";
}

template <typename Test>
bool anyField(const Test& test) {
  return std::ranges::any_of(metadataFields(), test);
}

constexpr Allowed kWithoutLocation{
    exif::isKnownToHoldNoLocation,
    [](const XmpNode& node, bool /*isProperty*/) {
      return !xmpNamespaceOf(node.prefix()).empty() && !namesAPlace(node.name) && !isOpaque(node);
    },
    [](uint16_t id) {
      // Edit status, release and expiry, digital creation, program version, contact and language.
      constexpr auto kWithoutTwin = std::to_array<uint16_t>(
          {0x0207, 0x021e, 0x0223, 0x0225, 0x0226, 0x023c, 0x023e, 0x023f, 0x0246, 0x0276, 0x0287});
      return contains(kWithoutTwin, id) || anyField([&](const MetadataField& field) {
               return id != 0 && field.iptc == id && !namesAPlace(field.xmp);
             });
    },
    [](const ImageResource& each) { return each.isPath() || each.namesClippingPath() || isCopyrightResource(each); },
    [](std::string_view keyword) {
      return anyField([&](const MetadataField& field) { return !keyword.empty() && field.keyword == keyword; });
    },
};

constexpr Allowed kCopyrightOnly{
    [](ExifTag tag) {
      return tag.directory == Main && tag.number != 0 && anyField([&](const MetadataField& field) {
               return isCopyrightField(field) && (field.exif == tag.number || field.windows == tag.number);
             });
    },
    [](const XmpNode& node, bool isProperty) {
      if (!isProperty) return node.prefix() == "rdf";
      return node.prefix() == "xmpRights" ||
             anyField([&](const MetadataField& field) { return isCopyrightField(field) && field.xmp == node.name; });
    },
    [](uint16_t id) {
      return anyField([&](const MetadataField& field) { return isCopyrightField(field) && field.iptc == id; });
    },
    isCopyrightResource,
    [](std::string_view keyword) { return keyword == "Copyright" || keyword == "Author" || keyword == "Disclaimer"; },
};

void keepOnly(const Allowed& allowed, Record& record) {
  for (const ExifDirectory directory : {Main, Photo, Gps, Interop}) {
    std::erase_if(record.exif.fields(directory), [&](const auto& field) {
      return !allowed.exif({directory, field.first});
    });
  }
  std::erase_if(record.xmp.children, [&](const XmpNode& property) { return !allowed.xmp(property, true); });
  for (XmpNode& property : record.xmp.children) {
    property.removeIf([&](const XmpNode& node) { return !allowed.xmp(node, false); });
  }
  record.unreadableXmp = {};
  std::erase_if(record.iptc.dataSets(),
                [&](const Iptc::DataSet& each) { return !Iptc::isFraming(each.id) && !allowed.iptc(each.id); });
  std::erase_if(record.resources, [&](const ImageResource& each) { return !allowed.resource(each); });
  std::erase_if(record.texts, [&](const TextEntry& each) { return !allowed.text(each.keyword); });
}

}  // namespace

bool namesAPlace(std::string_view name) {
  std::string lower(name.substr(name.find(':') + 1));
  std::ranges::transform(lower, lower.begin(), [](char c) { return c >= 'A' && c <= 'Z' ? c | 0x20 : c; });
  constexpr std::array kWholes{"city"sv, "state"sv, "provincestate"sv, "worldregion"sv, "coverage"sv};
  constexpr std::array kParts{"gps"sv, "location"sv, "latitude"sv, "longitude"sv, "longtitude"sv, "altitude"sv};
  return contains(kWholes, lower) || lower.starts_with("country") || lower.starts_with("geo") ||
         std::ranges::any_of(kParts, [&](std::string_view part) { return lower.find(part) != std::string::npos; });
}

bool describesAttachment(const XmpNode& property) {
  const std::string_view local = property.localName();
  return contains(std::array{"hdrgm"sv, "HDRGainMap"sv, "Container"sv}, property.prefix()) ||
         (property.prefix() == "GCamera" && (local.starts_with("MicroVideo") || local.starts_with("MotionPhoto")));
}

void applyPolicy(MetadataPolicy policy, Record& record) {
  switch (policy) {
    case MetadataPolicy::All: return;
    case MetadataPolicy::NoLocation: return keepOnly(kWithoutLocation, record);
    case MetadataPolicy::Copyright: return keepOnly(kCopyrightOnly, record);
    case MetadataPolicy::None: record = {};
  }
}

}  // namespace pixmill
