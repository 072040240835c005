#include "metadata/named_tags.h"

#include <algorithm>
#include <cctype>

#include "core/error.h"
#include "metadata/exif_tags.h"
#include "metadata/fields.h"

namespace pixmill {
namespace {

constexpr std::string_view kIptcPrefix = "iptc:";
constexpr std::string_view kTextPrefix = "text:";
/// Longer values are embedded files, and a header crosses to JavaScript for every item.
constexpr size_t kLongestDescribed = 16384;
constexpr size_t kMostDescribed = 2000;

Error cannotSet(std::string_view name, std::string_view cause) {
  return {ErrorCode::OperationFailed, "the tag \"" + std::string(name) + "\" " + std::string(cause)};
}

Error unknownTag(std::string_view name) {
  return cannotSet(
      name, "is not known; name an EXIF tag (LensModel), an XMP property (xmp:Label), iptc:City or text:Comment");
}

/// In signed degrees or metres.
std::optional<double> coordinateOf(const Exif& exif, ExifTag tag) {
  const auto whole = exif.number(tag);
  if (!whole) return {};
  const ExifTag side{tag.directory, static_cast<uint16_t>(tag.number - 1)};
  const bool isNegative = exif.text(side) == "S" || exif.text(side) == "W" || exif.number(side) == 1;
  const double value = *whole + exif.number(tag, 1).value_or(0) / 60 + exif.number(tag, 2).value_or(0) / 3600;
  return isNegative ? -value : value;
}

Value exifValueOf(const Exif& exif, ExifTag tag) {
  if (tag == exif::kMakerNote) return {};
  if (tag.directory == ExifDirectory::Gps) {
    const auto coordinate = coordinateOf(exif, tag);
    return coordinate ? Value(*coordinate) : Value();
  }
  // Writers put a tag in either directory.
  if (!exif.has(tag)) tag.directory = tag.directory == ExifDirectory::Main ? ExifDirectory::Photo : ExifDirectory::Main;
  if (std::string text = exif.text(tag); !text.empty()) return text.size() <= kLongestDescribed ? Value(text) : Value();
  const auto number = exif::isWindowsText(tag) || tag == exif::kUserComment ? std::nullopt : exif.number(tag);
  return number ? Value(*number) : Value();
}

void describeTexts(std::string name, Texts values, bool isList, Value::Object& into) {
  std::erase_if(values, [](const std::string& value) { return value.size() > kLongestDescribed; });
  if (values.empty() || into.size() == kMostDescribed) return;
  values.resize(std::min(values.size(), kMostDescribed));
  into.emplace_back(std::move(name), isList ? Value::arrayOf(values) : Value(values[0]));
}

bool isXmlName(std::string_view name) {
  const auto isLetter = [](unsigned char c) { return c < 128 && (std::isalnum(c) != 0 || c == '_' || c == '-'); };
  return !name.empty() && name[0] > '9' && std::ranges::all_of(name, isLetter);
}

void editExif(const exif::NamedTag& named, const Texts& values, Record& record) {
  if (named.tag.directory == ExifDirectory::Gps) throw cannotSet(named.name, "cannot be changed");
  for (const auto directory : {ExifDirectory::Main, ExifDirectory::Photo})
    record.exif.remove({directory, named.tag.number});
  // XMP may repeat it, and must not contradict it or give away what was removed.
  for (const char* prefix : {"tiff:", "exif:", "exifEX:", "aux:"}) record.xmp.remove(prefix + std::string(named.name));
  if (named.name == "BodySerialNumber") record.xmp.remove("aux:SerialNumber");
  if (named.name == "CameraOwnerName") record.xmp.remove("aux:OwnerName");
  if (values.empty()) return;
  if (named.type == 0) throw cannotSet(named.name, "can only be removed");
  if (named.type == tiff::kAscii) return record.exif.setText(named.tag, values[0]);
  const auto number = numberOf(values[0]);
  if (!number) throw cannotSet(named.name, "takes a number, not \"" + values[0] + "\"");
  record.exif.setNumber(named.tag, named.type, *number);
}

void editXmp(const std::string& name, const Texts& values, Xmp& xmp) {
  const XmpNode named{name};
  const std::string_view prefix = named.prefix();
  if (values.empty()) {
    std::erase_if(xmp.children, [&](const XmpNode& each) {
      return each.name == name || (named.localName() == "*" && each.prefix() == prefix);
    });
    return;
  }
  const bool isKnown = !xmpNamespaceOf(prefix).empty() || xmp.ownNamespaces.contains(prefix);
  if (!isKnown || prefix == "rdf" || prefix == "xml" || !isXmlName(named.localName())) throw unknownTag(name);
  const XmpNode* old = xmp.find(name);
  const auto usual = values.size() > 1 ? XmpNode::Form::Bag : XmpNode::Form::Text;
  xmp.set(name, old != nullptr && old->isArray() ? old->form : usual, values);
}

void editText(const std::string& name, const Texts& values, std::vector<TextEntry>& texts) {
  constexpr size_t kLongestKeyword = 79;
  const std::string keyword = name.substr(kTextPrefix.size());
  const bool isPlain = std::ranges::all_of(keyword, [](char c) { return c >= ' ' && c <= '~'; });
  const bool isReserved = keyword.starts_with("Raw profile") || keyword.starts_with("XML:");
  if (keyword.empty() || keyword.size() > kLongestKeyword || !isPlain || isReserved) throw unknownTag(name);
  std::erase_if(texts,
                [&](const TextEntry& entry) { return entry.keyword == keyword || (keyword == "*" && values.empty()); });
  for (const std::string& value : values) texts.push_back({keyword, value});
}

/// The field that a name stands for, by any of its tags but a text's keyword.
const MetadataField* fieldWithTag(std::string_view name) {
  for (const MetadataField& field : metadataFields()) {
    const bool isIptc =
        field.iptc != 0 && name.starts_with(kIptcPrefix) && name.substr(kIptcPrefix.size()) == field.iptcName;
    if (isIptc || name == field.xmp) return &field;
  }
  return metadataFieldNamed(name);
}

void applyEdit(const std::string& name, Texts values, bool adds, Record& record) {
  if (const MetadataField* field = fieldWithTag(name)) {
    Texts all = adds ? valuesOf(*field, record) : Texts();
    for (std::string& value : values) {
      if (std::ranges::find(all, value) == all.end()) all.push_back(std::move(value));
    }
    return setField(*field, all, record);
  }
  if (name.starts_with(kTextPrefix)) return editText(name, values, record.texts);
  if (name == "iptc:*" && values.empty()) return record.iptc.dataSets().clear();
  if (name.starts_with(kIptcPrefix)) throw unknownTag(name);
  if (name.find(':') != std::string::npos) return editXmp(name, values, record.xmp);
  const auto named = std::ranges::find(exif::namedTags(), name, &exif::NamedTag::name);
  if (named == exif::namedTags().end()) throw unknownTag(name);
  editExif(*named, values, record);
}

}  // namespace

Value describeRecord(const Record& record) {
  Value::Object fields;
  Value::Object tags;
  for (const exif::NamedTag& named : exif::namedTags()) {
    if (Value value = exifValueOf(record.exif, named.tag); !value.isNull())
      tags.emplace_back(named.name, std::move(value));
  }
  for (const MetadataField& field : metadataFields()) {
    const Texts values = field.name.empty() ? Texts() : valuesOf(field, record);
    if (field.name != "rating") {
      describeTexts(std::string(field.name), values, field.isList(), fields);
    } else if (const auto rating = numberOf(values.empty() ? "" : values[0])) {
      fields.emplace_back(field.name, *rating);
    }
    if (field.iptc == 0) continue;
    describeTexts(std::string(kIptcPrefix).append(field.iptcName), record.iptc.values(field.iptc), field.isList(),
                  tags);
  }
  for (const TextEntry& entry : record.texts)
    describeTexts(std::string(kTextPrefix) + entry.keyword, {entry.text}, false, tags);
  for (const XmpNode& property : record.xmp.children) {
    describeTexts(property.name, property.values(), property.isArray() && property.form != XmpNode::Form::Alt, tags);
  }
  fields.emplace_back("tags", std::move(tags));
  return fields;
}

void applyEdits(const Value& edits, Record& record) {
  for (const Value& edit : edits.items()) {
    Texts values;
    for (const Value& value : edit["values"].items()) values.push_back(value.text());
    applyEdit(edit["name"].text(), std::move(values), edit["adds"].flag(), record);
  }
}

}  // namespace pixmill
