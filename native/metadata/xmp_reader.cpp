#include <algorithm>
#include <set>

#include "core/error.h"
#include "core/unicode.h"
#include "core/xml_scanner.h"
#include "metadata/xmp.h"

// RDF/XML as ISO 16684-1 allows it for XMP, read into properties whose names no longer depend on the packet's prefixes.

namespace pixmill {
namespace {

using Form = XmpNode::Form;
using Namespaces = std::map<std::string, std::string, std::less<>>;

constexpr size_t kDeepest = 64;
constexpr size_t kMostNodes = 1'000'000;
constexpr size_t kMostNamespaces = 256;

Error malformed() { return corruptError("its XMP is malformed"); }

/// Names are written out again, so each must be one that XML allows.
std::string_view checkedName(std::string_view name) {
  const auto mayStart = [](uint8_t c) { return c >= 128 || c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z'); };
  const auto mayFollow = [&](uint8_t c) { return mayStart(c) || c == '-' || c == '.' || (c >= '0' && c <= '9'); };
  if (name.empty() || !mayStart(bytesOf(name)[0]) || !std::ranges::all_of(bytesOf(name), mayFollow)) throw malformed();
  return name;
}

struct Element {
  std::string name;
  std::vector<std::pair<std::string, std::string>> attributes;
  std::vector<Element> children;
  std::string text;

  const std::string* attribute(std::string_view wanted) const {
    const auto found = std::ranges::find(
        attributes, wanted, [](const auto& each) -> auto& { return each.first; });
    return found == attributes.end() ? nullptr : &found->second;
  }
};

class TreeReader {
 public:
  TreeReader(std::string_view document, Namespaces& own) : scanner_(document), own_(own) {}

  /// Stops after the first root element: padding or rubbish often follows it.
  Element root() {
    while (const auto token = scanner_.next()) {
      if (token->kind == XmlToken::Kind::Open) return elementFrom(*token, 0);
    }
    throw malformed();
  }

 private:
  struct Binding {
    std::string_view written;
    std::string prefix;
  };

  Element elementFrom(const XmlToken& open, size_t depth) {
    nodes_ += 1 + open.attributes.size();
    if (depth > kDeepest || nodes_ > kMostNodes) throw malformed();
    const size_t outerBindings = bindings_.size();
    const auto isBinding = [](std::string_view name) { return name == "xmlns" || name.starts_with("xmlns:"); };
    for (const auto& [name, value, written] : open.attributes) {
      if (isBinding(name)) bind(name.substr(std::min<size_t>(6, name.size())), xmlUnescaped(value));
    }
    Element element{resolved(open.name)};
    for (const auto& [name, value, written] : open.attributes) {
      if (isBinding(name)) continue;
      // The first writers of XMP left the prefix off "about".
      const bool isBare = name.find(':') == std::string_view::npos;
      element.attributes.emplace_back(isBare ? "rdf:" + std::string(name) : resolved(name), xmlUnescaped(value));
    }
    if (!open.isEmpty) readContents(open.name, element, depth);
    bindings_.resize(outerBindings);
    return element;
  }

  void readContents(std::string_view written, Element& element, size_t depth) {
    while (const auto token = scanner_.next()) {
      if (token->kind == XmlToken::Kind::Open) element.children.push_back(elementFrom(*token, depth + 1));
      if (token->kind == XmlToken::Kind::Text) element.text += xmlUnescaped(token->written);
      if (token->kind != XmlToken::Kind::Close) continue;
      if (token->name == written) return;
      break;
    }
    throw malformed();
  }

  void bind(std::string_view written, const std::string& uri) {
    if (bindings_.size() == kMostNamespaces || own_.size() >= kMostNamespaces) throw malformed();
    std::string prefix(xmpPrefixOf(uri));
    for (const auto& [taken, its] : own_) {
      if (its == uri) prefix = taken;
    }
    if (prefix.empty()) {
      prefix = written.empty() ? "ns" : checkedName(written);
      while (prefix == "xmlns" || own_.contains(prefix) || !xmpNamespaceOf(prefix).empty()) prefix += '_';
      own_[prefix] = uri;
    }
    bindings_.push_back({written, std::move(prefix)});
  }

  std::string resolved(std::string_view name) const {
    const size_t colon = name.find(':');
    const std::string_view written = colon == std::string_view::npos ? "" : name.substr(0, colon);
    const std::string local = ":" + std::string(checkedName(name.substr(colon + 1)));
    const auto binding = std::find_if(bindings_.rbegin(), bindings_.rend(),
                                      [&](const Binding& each) { return each.written == written; });
    if (binding != bindings_.rend()) return binding->prefix + local;
    // Careless writers use a usual prefix without declaring it.
    if (xmpNamespaceOf(written).empty()) throw malformed();
    return std::string(written) + local;
  }

  XmlScanner scanner_;
  Namespaces& own_;
  std::vector<Binding> bindings_;
  size_t nodes_ = 0;
};

XmpNode propertyFrom(const Element& element);

/// The first of two fields with one name counts.
void addFields(const Element& description, XmpNode& into, std::set<std::string>& names) {
  for (const auto& [name, value] : description.attributes) {
    const bool isSyntax = (name.starts_with("rdf:") && name != "rdf:value") || name.starts_with("xml:");
    if (!isSyntax && names.insert(name).second) into.children.push_back({name, Form::Text, value});
  }
  for (const Element& child : description.children) {
    if (names.insert(child.name).second) into.children.push_back(propertyFrom(child));
  }
}

std::optional<Form> arrayFormOf(std::string_view name) {
  if (name == "rdf:Bag") return Form::Bag;
  if (name == "rdf:Seq") return Form::Seq;
  return name == "rdf:Alt" ? std::optional(Form::Alt) : std::nullopt;
}

XmpNode propertyFrom(const Element& element) {
  XmpNode node{element.name};
  if (const std::string* language = element.attribute("xml:lang")) node.language = *language;
  const Element* inner = element.children.empty() ? nullptr : element.children.data();
  if (const auto array = inner != nullptr ? arrayFormOf(inner->name) : std::nullopt) {
    node.form = *array;
    for (const Element& item : inner->children) node.children.emplace_back(propertyFrom(item)).name = "rdf:li";
    return node;
  }
  if (const std::string* uri = element.attribute("rdf:resource")) return {node.name, Form::Uri, *uri, node.language};
  std::set<std::string> names;
  addFields(inner != nullptr && inner->name == "rdf:Description" ? *inner : element, node, names);
  if (inner != nullptr || !node.children.empty() || element.attribute("rdf:parseType") != nullptr) {
    node.form = Form::Structure;
  } else {
    node.text = element.text;
  }
  return node;
}

const Element* rdfIn(const Element& element) {
  if (element.name == "rdf:RDF") return &element;
  for (const Element& child : element.children) {
    if (const Element* found = rdfIn(child)) return found;
  }
  return nullptr;
}

std::string utf8Packet(ByteSpan packet) {
  const std::string_view start = textOf(packet).substr(0, 2);
  const bool isLittle = start == "\xff\xfe" || start == std::string_view("<\0", 2);
  if (!isLittle && start != "\xfe\xff" && start != std::string_view("\0<", 2)) return utf8Of(textOf(packet));
  return utf8OfUtf16(packet, isLittle ? std::endian::little : std::endian::big);
}

}  // namespace

bool Xmp::read(ByteSpan packet) {
  if (packet.empty()) return true;
  try {
    Namespaces namespaces = ownNamespaces;
    const std::string document = utf8Packet(packet);
    const Element root = TreeReader(document, namespaces).root();
    const Element* rdf = rdfIn(root);
    if (rdf == nullptr) return false;
    std::set<std::string> names;
    for (const XmpNode& known : children) names.insert(known.name);
    for (const Element& description : rdf->children) addFields(description, *this, names);
    ownNamespaces = std::move(namespaces);
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace pixmill
