#include "formats/xcf/tag_list.h"

#include <algorithm>
#include <array>
#include <vector>

#include "metadata/privacy.h"

namespace pixmill::xcf {
namespace {

struct Tag {
  std::string_view name;
  /// Escaped for XML. Empty for a value that is stored in base 64.
  std::string_view value;
  std::string_view element;
};

std::vector<Tag> tagsOf(std::string_view list) {
  constexpr std::string_view kOpen = "<tag name=\"";
  constexpr std::string_view kClose = "</tag>";
  std::vector<Tag> tags;
  for (size_t start = list.find(kOpen); start != std::string_view::npos; start = list.find(kOpen)) {
    const size_t end = list.find(kClose, start);
    if (end == std::string_view::npos) break;
    const std::string_view inside = list.substr(start, end - start).substr(kOpen.size());
    const std::string_view name = inside.substr(0, inside.find('"'));
    const std::string_view rest = inside.substr(name.size());
    const bool isPlain = rest.starts_with("\">") && rest.find('<') == std::string_view::npos;
    tags.push_back({name, isPlain ? rest.substr(2) : "", list.substr(start, end + kClose.size() - start)});
    list.remove_prefix(end + kClose.size());
  }
  return tags;
}

struct Field {
  std::string_view element;
  std::string_view container;
  /// The first that has a value counts.
  std::array<std::string_view, 3> tags;
};

constexpr auto kFields = std::to_array<Field>({
    {"dc:creator", "rdf:Seq", {"Xmp.dc.creator", "Exif.Image.Artist", "Iptc.Application2.Byline"}},
    {"dc:rights", "rdf:Alt", {"Xmp.dc.rights", "Exif.Image.Copyright", "Iptc.Application2.Copyright"}},
    {"dc:title", "rdf:Alt", {"Xmp.dc.title", "Exif.Image.DocumentName", "Iptc.Application2.ObjectName"}},
    {"dc:description", "rdf:Alt", {"Xmp.dc.description", "Exif.Image.ImageDescription", "Iptc.Application2.Caption"}},
    {"dc:subject", "rdf:Bag", {"Xmp.dc.subject", "Xmp.lr.hierarchicalSubject", "Iptc.Application2.Keywords"}},
});

std::string itemsOf(const Field& field, const std::vector<Tag>& tags) {
  constexpr std::string_view kLanguage = "lang=&quot;x-default&quot; ";
  const bool isText = field.container == "rdf:Alt";
  std::string items;
  for (const std::string_view name : field.tags) {
    for (const Tag& tag : tags) {
      if (tag.name != name || tag.value.empty() || (isText && !items.empty())) continue;
      items += isText ? "<rdf:li xml:lang=\"x-default\">" : "<rdf:li>";
      items.append(tag.value.substr(tag.value.starts_with(kLanguage) ? kLanguage.size() : 0)).append("</rdf:li>");
    }
    if (!items.empty()) break;
  }
  return items;
}

bool mentions(std::string_view name, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(words, [&](std::string_view word) { return name.find(word) != std::string_view::npos; });
}

bool isKept(std::string_view name, MetadataPolicy policy) {
  if (policy == MetadataPolicy::NoLocation) {
    // Makers' tags and unknown ones have other groups, or a number for a name. The packets are opaque.
    const std::string_view group = name.substr(0, name.find('.', name.find('.') + 1));
    const bool isKnown = group == "Exif.Image" || group == "Exif.Photo" || group == "Iptc.Application2" ||
                         group == "Xmp.iptc" || group == "Xmp.iptcExt" || group == "Xmp.GIMP" ||
                         (group.starts_with("Xmp.") && !xmpNamespaceOf(group.substr(4)).empty());
    return isKnown && !namesAPlace(name.substr(name.find_last_of(".:") + 1)) &&
           !mentions(name,
                     {"Location", ".0x", "MakerNote", "XMLPacket", "IPTCNAA", "ImageResources", "GImage", "GDepth"});
  }
  if (policy != MetadataPolicy::Copyright) return policy == MetadataPolicy::All;
  return mentions(name, {"Copyright", "Artist", "dc.creator", "dc.rights", "xmpRights", "Byline", "Credit"});
}

}  // namespace

std::string xmpFromTagList(std::string_view list) {
  const std::vector<Tag> tags = tagsOf(list);
  std::string fields;
  for (const Field& field : kFields) {
    const std::string items = itemsOf(field, tags);
    if (items.empty()) continue;
    fields.append("<").append(field.element).append("><").append(field.container).append(">").append(items);
    fields.append("</").append(field.container).append("></").append(field.element).append(">");
  }
  if (fields.empty()) return {};
  return "<x:xmpmeta xmlns:x=\"adobe:ns:meta/\"><rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\">"
         "<rdf:Description rdf:about=\"\" xmlns:dc=\"http://purl.org/dc/elements/1.1/\">" +
         fields + "</rdf:Description></rdf:RDF></x:xmpmeta>";
}

std::string filteredTagList(std::string_view list, MetadataPolicy policy) {
  std::string kept;
  for (const Tag& tag : tagsOf(list)) {
    if (isKept(tag.name, policy)) kept.append("  ").append(tag.element).append("\n");
  }
  if (kept.empty()) return {};
  return "<?xml version='1.0' encoding='UTF-8'?>\n<metadata>\n" + kept + "</metadata>\n" + '\0';
}

}  // namespace pixmill::xcf
