#include "formats/svg/drawing.h"

#include <glib.h>

#include <algorithm>
#include <array>

#include "core/error.h"
#include "core/unicode.h"
#include "core/xml_scanner.h"
#include "formats/prepare.h"
#include "formats/registry.h"
#include "formats/svg/css_variables.h"
#include "picture/strips.h"

namespace pixmill::svg {
namespace {

constexpr size_t kNowhere = std::string_view::npos;
constexpr size_t kMostBytes = size_t{256} << 20;
constexpr size_t kMostFontLists = 16;

Source sourceOf(std::string_view text) { return Source(SharedBytes::copyOf(bytesOf(text))); }
std::string_view localName(std::string_view name) { return name.substr(name.find(':') + 1); }

std::string_view attributeOf(const XmlToken& element, std::string_view name) {
  const auto found =
      std::ranges::find_if(element.attributes, [&](const auto& each) { return localName(each.name) == name; });
  return found == element.attributes.end() ? std::string_view() : found->value;
}

Buffer fromBase64(std::string_view written) {
  const std::string digits = xmlUnescaped(written);
  gsize length = 0;
  const std::unique_ptr<guchar, decltype(&g_free)> decoded(g_base64_decode(digits.c_str(), &length), g_free);
  Buffer bytes;
  bytes.append({decoded.get(), length});
  return bytes;
}

/// Empty for a picture that cannot be read.
std::string asPngAddress(std::string_view base64, Context& context) {
  try {
    const Source source{SharedBytes(fromBase64(base64))};
    const Format* format = sniffFormat(source.head());
    if (format == nullptr || format->info().name == "svg" || format->info().holds.layers) return {};
    const auto reader = format->open(source, {}, context);
    context.checkSize(reader->header().size);
    SaveRequest request;
    request.strips = [&](int /*index*/) {
      return stripsOf(preparedFor({.alpha = true}, reader->load({}, context), true, {}, context), context);
    };
    request.options.set("effort", 1);
    Target png;
    formatNamed("png")->save(request, png, context);
    const SharedBytes bytes = png.take();
    const std::unique_ptr<gchar, decltype(&g_free)> digits(g_base64_encode(bytes.data(), bytes.size()), g_free);
    return std::string("data:image/png;base64,") + digits.get();
  } catch (const std::exception&) {
    context.checkCancelled();
    return {};
  }
}

class Preparer {
 public:
  Preparer(Drawing& drawing, Context& context) : drawing_(drawing), context_(context) {}

  /// `document` with what had to change in it.
  std::string rewritten(std::string_view document) {
    std::vector<std::string_view> open;
    bool hasRoot = false;
    XmlScanner scanner(document);
    while (const auto token = scanner.next()) {
      const std::string_view parent = open.empty() ? "" : open.back();
      if (token->kind == XmlToken::Kind::Text && parent == "style") takeStyle(token->written);
      if (token->kind == XmlToken::Kind::Close && !open.empty()) open.pop_back();
      if (token->kind != XmlToken::Kind::Open) continue;
      // A second one is for the renderer to refuse.
      if (!hasRoot) takeRoot(*token, document);
      hasRoot = true;
      take(*token, parent);
      if (!token->isEmpty) open.push_back(localName(token->name));
    }
    if (!hasText_) drawing_.fontLists.clear();
    if (hasText_ && hasFontFace_) leaveOut("its own fonts (@font-face)");
    if (variables_.areAmbiguous()) leaveOut("a CSS variable that has several values");
    return withEdits(document);
  }

 private:
  void leaveOut(const std::string& what) {
    if (std::ranges::find(drawing_.undrawn, what) == drawing_.undrawn.end()) drawing_.undrawn.push_back(what);
  }

  void takeRoot(const XmlToken& root, std::string_view document) {
    const auto isStated = [&](std::string_view side) {
      return !side.empty() && !side.ends_with('%') && side != "auto";
    };
    const std::string width = trimmed(attributeOf(root, "width"));
    const std::string height = trimmed(attributeOf(root, "height"));
    drawing_.hasPhysicalSize = std::ranges::any_of(std::array{"in", "cm", "mm", "pt", "pc"}, [&](const char* unit) {
      return (isStated(width) ? width : height).ends_with(unit);
    });
    if (isStated(width) || isStated(height) || !attributeOf(root, "viewBox").empty() || root.isEmpty) return;
    drawing_.unsizedRoot = root.name.data() + root.name.size() - document.data();
    for (const auto& attribute : root.attributes) {
      if (attribute.name == "width" || attribute.name == "height") edits_.emplace_back(attribute.written, "");
    }
  }

  void take(const XmlToken& element, std::string_view parent) {
    const std::string_view name = localName(element.name);
    hasText_ |= name == "text";
    // In a switch, one with a condition gives way to a fallback.
    const bool hasCondition =
        !attributeOf(element, "requiredExtensions").empty() || !attributeOf(element, "requiredFeatures").empty();
    if (name == "foreignObject" && !(parent == "switch" && hasCondition)) leaveOut("its HTML (foreignObject)");
    if (name == "flowRoot") leaveOut("its flowed text");
    if (name == "textPath") leaveOut("its text on a path");
    for (const auto& [attribute, value, written] : element.attributes) {
      if (attribute == "font-family") addFontList(value);
      if (localName(attribute) == "href") {
        if (name == "image" || name == "feImage" || name == "use") takeLink(value, name == "use");
      } else if (attribute == "style" || value.find("var(") != kNowhere) {
        takeStyle(value);
      }
    }
  }

  void takeLink(std::string_view address, bool isDrawing) {
    if (address.empty() || address.starts_with('#')) return;
    if (!address.starts_with("data:")) return leaveOut(isDrawing ? "a part of another file" : "a linked picture");
    const size_t comma = address.find(',');
    if (comma == kNowhere || !address.substr(0, comma).ends_with(";base64")) return;
    const std::string_view digits = address.substr(comma + 1);
    const bool isReadable = address.starts_with("data:image/svg") ||
                            (address.starts_with("data:image/png") && digits.starts_with("iVBOR")) ||
                            (address.starts_with("data:image/jpeg") && digits.starts_with("/9j/"));
    if (isReadable) return;
    std::string png = asPngAddress(digits, context_);
    if (png.empty()) return leaveOut("an embedded picture");
    add(address, std::move(png));
  }

  void takeStyle(std::string_view css) {
    constexpr std::string_view kFamily = "font-family:";
    hasFontFace_ |= css.find("@font-face") != kNowhere;
    for (size_t at = 0; drawing_.fontLists.size() < kMostFontLists && (at = css.find(kFamily, at)) != kNowhere;) {
      const size_t start = at + kFamily.size();
      at = start;
      // A semicolon also ends an entity, such as that of a quotation mark.
      while ((at = css.find_first_of(";}!&", at)) != kNowhere && css[at] == '&')
        at = std::min(css.find(';', at), css.size() - 1) + 1;
      addFontList(css.substr(start, at - start));
    }
    variables_.takeDeclarations(css);
    if (css.find("var(") != kNowhere) usesOfVariables_.push_back(css);
  }

  void addFontList(std::string_view written) {
    constexpr size_t kLongest = 512;
    auto& lists = drawing_.fontLists;
    if (lists.size() == kMostFontLists || written.size() > kLongest || written.find("var(") != kNowhere) return;
    std::string list(written);
    for (const std::string_view quote : {"&quot;", "&apos;", "\"", "'"}) {
      for (size_t at = 0; (at = list.find(quote, at)) != kNowhere;) list.erase(at, quote.size());
    }
    list = trimmed(list);
    if (!list.empty() && list != "inherit" && std::ranges::find(lists, list) == lists.end()) lists.push_back(list);
  }

  void add(std::string_view place, std::string replacement) {
    addedBytes_ += replacement.size();
    if (addedBytes_ > kMostBytes)
      throw Error(ErrorCode::LimitExceeded, "it unpacks to more than 256 MB; simplify the drawing");
    edits_.emplace_back(place, std::move(replacement));
  }

  std::string withEdits(std::string_view document) {
    for (const std::string_view css : usesOfVariables_) add(css, variables_.resolved(css));
    if (edits_.empty()) return {};
    std::ranges::sort(edits_, std::less(), [](const auto& edit) { return edit.first.data(); });
    std::string result;
    size_t copied = 0;
    for (const auto& [place, replacement] : edits_) {
      const auto start = static_cast<size_t>(place.data() - document.data());
      if (start < copied) continue;
      result.append(document.substr(copied, start - copied)).append(replacement);
      copied = start + place.size();
    }
    return result.append(document.substr(copied));
  }

  Drawing& drawing_;
  Context& context_;
  CssVariables variables_;
  std::vector<std::string_view> usesOfVariables_;
  std::vector<std::pair<std::string_view, std::string>> edits_;
  size_t addedBytes_ = 0;
  bool hasText_ = false;
  bool hasFontFace_ = false;
};

}  // namespace

bool isUtf16(std::string_view text) {
  return std::ranges::any_of(std::array<std::string_view, 4>{"\xff\xfe", "\xfe\xff", {"<\0", 2}, {"\0<", 2}},
                             [&](std::string_view start) { return text.starts_with(start); });
}

std::string utf8Document(ByteSpan text) {
  std::string document = utf8OfUtf16(text, text[0] == 0 ? std::endian::big : std::endian::little);
  // The declaration would still say UTF-16.
  if (const size_t end = document.find("?>"); document.starts_with("<?xml ") && end != kNowhere)
    document.erase(0, end + 2);
  return document;
}

Drawing prepare(const Source& source, Context& context) {
  const SharedBytes stored = source.all();
  const SharedBytes bytes =
      isUtf16(textOf(stored.span())) ? SharedBytes::copyOf(bytesOf(utf8Document(stored.span()))) : stored;
  const std::string_view document = textOf(bytes.span());
  Drawing drawing{.source = Source(bytes), .declaresEntities = document.find("<!ENTITY") != kNowhere};
  try {
    const std::string changed = Preparer(drawing, context).rewritten(document);
    if (!changed.empty()) drawing.source = sourceOf(changed);
  } catch (const Error& error) {
    if (!isDamage(error.code())) throw;
    drawing.unsizedRoot = 0;
  }
  return drawing;
}

Source withMarkAtOrigin(const Drawing& drawing) {
  std::string document(textOf(drawing.source.head()));
  constexpr std::string_view kMark =
      R"(<path xmlns="http://www.w3.org/2000/svg" d="M0 0h1v1z" style="fill:#000;stroke:none"/>)";
  return sourceOf(document.insert(std::min(document.rfind("</"), document.size()), kMark));
}

Source withSize(const Drawing& drawing, Size size) {
  std::string document(textOf(drawing.source.head()));
  const std::string attributes =
      " width=\"" + std::to_string(size.width) + "\" height=\"" + std::to_string(size.height) + "\" ";
  return sourceOf(document.insert(drawing.unsizedRoot, attributes));
}

}  // namespace pixmill::svg
