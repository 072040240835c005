#include "metadata/xmp.h"

#include <glib.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "core/xml_scanner.h"

namespace pixmill {
namespace {

using Form = XmpNode::Form;

struct Namespace {
  std::string_view prefix;
  std::string_view uri;
};

constexpr auto kNamespaces = std::to_array<Namespace>({
    {"rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"},
    {"xml", "http://www.w3.org/XML/1998/namespace"},
    {"x", "adobe:ns:meta/"},
    {"dc", "http://purl.org/dc/elements/1.1/"},
    {"xmp", "http://ns.adobe.com/xap/1.0/"},
    {"xmpRights", "http://ns.adobe.com/xap/1.0/rights/"},
    {"xmpMM", "http://ns.adobe.com/xap/1.0/mm/"},
    {"xmpNote", "http://ns.adobe.com/xmp/note/"},
    {"xmpGImg", "http://ns.adobe.com/xap/1.0/g/img/"},
    {"stEvt", "http://ns.adobe.com/xap/1.0/sType/ResourceEvent#"},
    {"stRef", "http://ns.adobe.com/xap/1.0/sType/ResourceRef#"},
    {"stDim", "http://ns.adobe.com/xap/1.0/sType/Dimensions#"},
    {"stArea", "http://ns.adobe.com/xmp/sType/Area#"},
    {"photoshop", "http://ns.adobe.com/photoshop/1.0/"},
    {"tiff", "http://ns.adobe.com/tiff/1.0/"},
    {"exif", "http://ns.adobe.com/exif/1.0/"},
    {"exifEX", "http://cipa.jp/exif/1.0/"},
    {"aux", "http://ns.adobe.com/exif/1.0/aux/"},
    {"crs", "http://ns.adobe.com/camera-raw-settings/1.0/"},
    {"lr", "http://ns.adobe.com/lightroom/1.0/"},
    {"pdf", "http://ns.adobe.com/pdf/1.3/"},
    {"hdrgm", "http://ns.adobe.com/hdr-gain-map/1.0/"},
    {"HDRGainMap", "http://ns.apple.com/HDRGainMap/1.0/"},
    {"apdi", "http://ns.apple.com/pixeldatainfo/1.0/"},
    {"Iptc4xmpCore", "http://iptc.org/std/Iptc4xmpCore/1.0/xmlns/"},
    {"Iptc4xmpExt", "http://iptc.org/std/Iptc4xmpExt/2008-02-29/"},
    {"plus", "http://ns.useplus.org/ldf/xmp/1.0/"},
    {"cc", "http://creativecommons.org/ns#"},
    {"mwg-rs", "http://www.metadataworkinggroup.com/schemas/regions/"},
    {"mwg-kw", "http://www.metadataworkinggroup.com/schemas/keywords/"},
    {"MicrosoftPhoto", "http://ns.microsoft.com/photo/1.0/"},
    {"MP", "http://ns.microsoft.com/photo/1.2/"},
    {"MPRI", "http://ns.microsoft.com/photo/1.2/t/RegionInfo#"},
    {"MPReg", "http://ns.microsoft.com/photo/1.2/t/Region#"},
    {"digiKam", "http://www.digikam.org/ns/1.0/"},
    {"darktable", "http://darktable.sf.net/"},
    {"GPano", "http://ns.google.com/photos/1.0/panorama/"},
    {"GCamera", "http://ns.google.com/photos/1.0/camera/"},
    {"GImage", "http://ns.google.com/photos/1.0/image/"},
    {"GDepth", "http://ns.google.com/photos/1.0/depthmap/"},
    {"GAudio", "http://ns.google.com/photos/1.0/audio/"},
    {"Container", "http://ns.google.com/photos/1.0/container/"},
    {"Item", "http://ns.google.com/photos/1.0/container/item/"},
});

void addPrefixes(const XmpNode& node, std::set<std::string_view>& prefixes) {
  for (const XmpNode& child : node.children) {
    prefixes.insert(child.prefix());
    addPrefixes(child, prefixes);
  }
}

void appendAttribute(std::string_view name, std::string_view value, std::string& out) {
  out.append(" ").append(name).append("=\"");
  appendXmlEscaped(value, out);
  out += '"';
}

bool fitsAnAttribute(const XmpNode& node) {
  return node.form == Form::Text && node.language.empty() && node.prefix() != "rdf";
}

void appendElement(const XmpNode& node, std::string& out);

/// Ends the open tag of a description, and gives its fields. Android reads a motion photo's only as attributes.
void appendFields(const XmpNode& node, std::string_view element, std::string& out) {
  for (const XmpNode& field : node.children) {
    if (fitsAnAttribute(field)) appendAttribute(field.name, field.text, out);
  }
  out += '>';
  for (const XmpNode& field : node.children) {
    if (!fitsAnAttribute(field)) appendElement(field, out);
  }
  out.append("</").append(element).append(">");
}

void appendElement(const XmpNode& node, std::string& out) {
  out.append("<").append(node.name);
  if (!node.language.empty()) appendAttribute("xml:lang", node.language, out);
  if (node.form == Form::Uri) {
    appendAttribute("rdf:resource", node.text, out);
    out += "/>";
    return;
  }
  if (node.form == Form::Structure && !node.children.empty() && std::ranges::all_of(node.children, fitsAnAttribute)) {
    for (const XmpNode& field : node.children) appendAttribute(field.name, field.text, out);
    out += "/>";
    return;
  }
  out += node.form == Form::Structure ? " rdf:parseType=\"Resource\">" : ">";
  const std::string_view array = node.form == Form::Bag ? "rdf:Bag>" : node.form == Form::Seq ? "rdf:Seq>" : "rdf:Alt>";
  if (node.isArray()) out.append("<").append(array);
  appendXmlEscaped(node.text, out);
  for (const XmpNode& child : node.children) appendElement(child, out);
  if (node.isArray()) out.append("</").append(array);
  out.append("</").append(node.name).append(">");
}

}  // namespace

const XmpNode* XmpNode::find(std::string_view child) const {
  const auto found = std::ranges::find(children, child, &XmpNode::name);
  return found == children.end() ? nullptr : &*found;
}

XmpNode* XmpNode::find(std::string_view child) {
  const auto found = std::ranges::find(children, child, &XmpNode::name);
  return found == children.end() ? nullptr : &*found;
}

std::optional<double> XmpNode::number(std::string_view child) const {
  const XmpNode* found = find(child);
  return found == nullptr ? std::nullopt : numberOf(found->text);
}

std::vector<std::string> XmpNode::values() const {
  if (form == Form::Alt && !children.empty()) {
    const auto usual = std::ranges::find(children, "x-default", &XmpNode::language);
    return (usual == children.end() ? children[0] : *usual).values();
  }
  std::vector<std::string> all;
  if (!text.empty()) all.push_back(text);
  for (const XmpNode& item : children) {
    if (isArray() && !item.text.empty()) all.push_back(item.text);
  }
  return all;
}

void XmpNode::set(std::string_view child, Form childForm, const std::vector<std::string>& childValues) {
  XmpNode made{std::string(child), childForm};
  for (const std::string& value : childValues) {
    if (!made.isArray()) {
      made.text = value;
    } else {
      made.children.push_back({"rdf:li", Form::Text, value, childForm == Form::Alt ? "x-default" : ""});
    }
    if (childForm != Form::Bag && childForm != Form::Seq) break;
  }
  XmpNode* old = find(child);
  (old != nullptr ? *old : children.emplace_back()) = std::move(made);
}

void XmpNode::update(std::string_view child, double number) {
  if (find(child) != nullptr) set(child, Form::Text, {decimalOf(number)});
}

bool XmpNode::removeIf(const std::function<bool(const XmpNode&)>& test) {
  bool removed = std::erase_if(children, test) > 0;
  for (XmpNode& child : children) removed |= child.removeIf(test);
  return removed;
}

bool XmpNode::remove(std::string_view child) {
  return std::erase_if(children, [&](const XmpNode& each) { return each.name == child; }) > 0;
}

std::string Xmp::packet(bool isWrapped) const {
  if (children.empty()) return {};
  std::string out = isWrapped ? "<?xpacket begin=\"\xef\xbb\xbf\" id=\"W5M0MpCehiHzreSzNTczkc9d\"?>" : "";
  out += "<x:xmpmeta xmlns:x=\"adobe:ns:meta/\"><rdf:RDF";
  appendAttribute("xmlns:rdf", xmpNamespaceOf("rdf"), out);
  out += "><rdf:Description rdf:about=\"\"";
  std::set<std::string_view> prefixes;
  addPrefixes(*this, prefixes);
  for (const std::string_view each : prefixes) {
    if (each == "rdf" || each == "xml") continue;
    const auto own = ownNamespaces.find(each);
    appendAttribute("xmlns:" + std::string(each), own != ownNamespaces.end() ? own->second : xmpNamespaceOf(each), out);
  }
  appendFields(*this, "rdf:Description", out);
  return out + "</rdf:RDF></x:xmpmeta>" + (isWrapped ? "<?xpacket end=\"w\"?>" : "");
}

std::string_view xmpNamespaceOf(std::string_view prefix) {
  const auto found = std::ranges::find(kNamespaces, prefix, &Namespace::prefix);
  return found == kNamespaces.end() ? std::string_view() : found->uri;
}

std::string_view xmpPrefixOf(std::string_view uri) {
  // Some writers leave the last slash out.
  const auto found = std::ranges::find_if(kNamespaces, [&](const Namespace& known) {
    return known.uri == uri || (known.uri.ends_with('/') && known.uri.substr(0, known.uri.size() - 1) == uri);
  });
  return found == kNamespaces.end() ? std::string_view() : found->prefix;
}

std::string decimalOf(double number) {
  std::array<char, G_ASCII_DTOSTR_BUF_SIZE> digits{};
  std::string text = g_ascii_formatd(digits.data(), digits.size(), "%.6f", std::clamp(number, -1e15, 1e15));
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text == "-0" ? "0" : text;
}

std::optional<double> numberOf(std::string_view decimal) {
  const std::string digits(decimal);
  char* end = nullptr;
  double number = g_ascii_strtod(digits.c_str(), &end);
  if (end == digits.c_str()) return {};
  if (*end == '/') {
    const double denominator = g_ascii_strtod(end + 1, &end);
    if (denominator == 0) return {};
    number /= denominator;
  }
  return *end == 0 && std::isfinite(number) ? std::optional(number) : std::nullopt;
}

}  // namespace pixmill
