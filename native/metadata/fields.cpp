#include "metadata/fields.h"

#include <algorithm>
#include <array>

#include "core/unicode.h"
#include "metadata/exif_tags.h"

namespace pixmill {
namespace {

using enum XmpNode::Form;

constexpr uint16_t kRatingTag = 0x4746;
constexpr uint16_t kRatingPercentTag = 0x4749;
constexpr uint16_t kIptcDate = 0x0237;
constexpr uint16_t kIptcTime = 0x023c;

constexpr auto kFields = std::to_array<MetadataField>({
    {"title", "dc:title", Alt, "ObjectName", 0x0205, "Title", 0, 0x9c9b},
    {"description", "dc:description", Alt, "Caption-Abstract", 0x0278, "Description", 0x010e},
    {"creator", "dc:creator", Seq, "By-line", 0x0250, "Author", 0x013b, 0x9c9d},
    {"copyright", "dc:rights", Alt, "CopyrightNotice", 0x0274, "Copyright", 0x8298},
    {"credit", "photoshop:Credit", Text, "Credit", 0x026e},
    {"keywords", "dc:subject", Bag, "Keywords", 0x0219, "", 0, 0x9c9e},
    {"rating", "xmp:Rating", Text, "", 0, "", kRatingTag},
    {"date", "photoshop:DateCreated", Text, "DateCreated", kIptcDate, "Creation Time"},
    {"", "exif:UserComment", Alt, "", 0, "Comment"},
    {"", "xmp:CreatorTool", Text, "OriginatingProgram", 0x0241, "Software"},
    {"", "xmpRights:UsageTerms", Alt, "", 0, "Disclaimer"},
    {"", "Iptc4xmpCore:IntellectualGenre", Text, "ObjectAttributeReference", 0x0204},
    {"", "photoshop:Urgency", Text, "Urgency", 0x020a},
    {"", "Iptc4xmpCore:SubjectCode", Bag, "SubjectReference", 0x020c},
    {"", "photoshop:Category", Text, "Category", 0x020f},
    {"", "photoshop:SupplementalCategories", Bag, "SupplementalCategories", 0x0214},
    {"", "photoshop:Instructions", Text, "SpecialInstructions", 0x0228, "Warning"},
    {"", "photoshop:AuthorsPosition", Text, "By-lineTitle", 0x0255},
    {"", "photoshop:City", Text, "City", 0x025a},
    {"", "Iptc4xmpCore:Location", Text, "Sub-location", 0x025c},
    {"", "photoshop:State", Text, "Province-State", 0x025f},
    {"", "Iptc4xmpCore:CountryCode", Text, "Country-PrimaryLocationCode", 0x0264},
    {"", "photoshop:Country", Text, "Country-PrimaryLocationName", 0x0265},
    {"", "photoshop:TransmissionReference", Text, "OriginalTransmissionReference", 0x0267},
    {"", "photoshop:Headline", Text, "Headline", 0x0269},
    {"", "photoshop:Source", Text, "Source", 0x0273, "Source"},
    {"", "photoshop:CaptionWriter", Text, "Writer-Editor", 0x027a},
    {"", "Iptc4xmpCore:AltTextAccessibility", Alt},
    {"", "Iptc4xmpCore:ExtDescrAccessibility", Alt},
    {"", "xmpRights:Owner", Bag},
    {"", "lr:hierarchicalSubject", Bag},
});

constexpr std::array<std::string_view, 2> kOtherXmpDates{"exif:DateTimeOriginal", "xmp:CreateDate"};

bool isDate(const MetadataField& field) { return field.iptc == kIptcDate; }

/// EXIF and PNG hold a list as one text.
Texts split(const std::string& text, bool isList) {
  Texts parts;
  for (size_t start = 0; start < text.size();) {
    const size_t end = isList ? std::min(text.find(';', start), text.size()) : text.size();
    if (std::string part = trimmed(text.substr(start, end - start)); !part.empty()) parts.push_back(std::move(part));
    start = end + 1;
  }
  return parts;
}

std::string joined(const Texts& values) {
  std::string text;
  for (const std::string& value : values) text += (text.empty() ? "" : "; ") + value;
  return text;
}

/// Fills each "#" of the pattern with the next digit of `text`, and ends where the digits do.
std::string inPattern(std::string_view text, std::string_view pattern) {
  std::string result;
  size_t next = 0;
  for (const char letter : pattern) {
    next = text.find_first_of("0123456789", next);
    if (next == std::string_view::npos) break;
    result += letter == '#' ? text[next++] : letter;
  }
  return result;
}

/// ISO 8601, cut at its zone.
std::pair<std::string, std::string> clockAndZone(const std::string& date) {
  const size_t zone = std::min(date.find_first_of("+-Z", date.find('T')), date.size());
  return {date.substr(0, zone), date.substr(zone) == "Z" ? "+00:00" : date.substr(zone)};
}

std::string exifDateOf(const Exif& exif) {
  std::string date = inPattern(exif.text(exif::kDateTaken), "####-##-##T##:##:##");
  // A camera whose clock was never set writes zeros.
  if (date.size() < 10 || date.starts_with("0000")) return {};
  const std::string fraction = inPattern(exif.text(exif::kFractionOfDateTaken), ".######");
  const std::string zone = exif.text(exif::kOffsetOfDateTaken);
  return date.size() < 19 ? date : date + fraction + (zone.size() == 6 && zone[1] != ' ' ? zone : "");
}

std::string iptcDateOf(const Iptc& iptc) {
  const std::string day = inPattern(joined(iptc.values(kIptcDate)), "####-##-##");
  const std::string time = joined(iptc.values(kIptcTime));
  const std::string zone = time.size() == 11 ? time[6] + inPattern(time.substr(7), "##:##") : "";
  return day.size() < 10 ? day : day + inPattern(time, "T##:##:##") + zone;
}

Texts xmpValues(const Xmp& xmp, std::string_view name) {
  const XmpNode* property = xmp.find(name);
  return property == nullptr ? Texts() : property->values();
}

Texts dateOf(const MetadataField& field, const Record& record) {
  for (const Texts& found : {split(exifDateOf(record.exif), false), xmpValues(record.xmp, kOtherXmpDates[0]),
                             xmpValues(record.xmp, field.xmp), split(iptcDateOf(record.iptc), false),
                             xmpValues(record.xmp, kOtherXmpDates[1])}) {
    if (!found.empty()) return found;
  }
  return {};
}

void setDate(const Texts& values, Record& record) {
  for (const ExifTag tag : {exif::kDateTaken, exif::kOffsetOfDateTaken, exif::kFractionOfDateTaken}) {
    record.exif.remove(tag);
  }
  record.xmp.remove(kOtherXmpDates[0]);
  const bool hasIptc = !record.iptc.empty();
  for (const uint16_t id : {kIptcDate, kIptcTime}) record.iptc.set(id, {});
  if (values.empty()) {
    record.xmp.remove(kOtherXmpDates[1]);
    return;
  }
  const auto [clock, zone] = clockAndZone(values[0]);
  const std::string digits = inPattern(clock + "000000", "##############");
  record.exif.setText(exif::kDateTaken, inPattern(digits, "####:##:## ##:##:##"));
  if (!zone.empty()) record.exif.setText(exif::kOffsetOfDateTaken, zone);
  if (!hasIptc) return;
  record.iptc.set(kIptcDate, {digits.substr(0, 8)});
  if (zone.empty() || digits.size() < 14) return;
  record.iptc.set(kIptcTime, {digits.substr(8) + zone[0] + inPattern(zone, "####")});
}

void setInExif(const MetadataField& field, const Texts& values, Exif& exif) {
  const bool hadWindowsTag = field.windows != 0 && exif.has(exif::inMain(field.windows));
  if (field.windows != 0) exif.remove(exif::inMain(field.windows));
  if (field.exif != 0) exif.remove(exif::inMain(field.exif));
  if (field.exif == kRatingTag) exif.remove(exif::inMain(kRatingPercentTag));
  if (values.empty() || field.exif == kRatingTag) return;
  if (field.exif != 0) exif.setText(exif::inMain(field.exif), joined(values));
  if (hadWindowsTag) exif.setText(exif::inMain(field.windows), joined(values));
}

}  // namespace

std::span<const MetadataField> metadataFields() { return kFields; }

const MetadataField* metadataFieldNamed(std::string_view name) {
  const auto found = std::ranges::find(kFields, name, &MetadataField::name);
  return name.empty() || found == kFields.end() ? nullptr : &*found;
}

Texts valuesOf(const MetadataField& field, const Record& record) {
  Texts values = isDate(field) ? dateOf(field, record) : xmpValues(record.xmp, field.xmp);
  if (values.empty() && field.iptc != 0) values = record.iptc.values(field.iptc);
  for (const uint16_t number : {field.exif, field.windows}) {
    if (!values.empty() || number == 0) continue;
    const auto rating = number == kRatingTag ? record.exif.number(exif::inMain(number)) : std::nullopt;
    values = split(rating ? decimalOf(*rating) : record.exif.text(exif::inMain(number)), field.isList());
  }
  if (!values.empty() || field.keyword.empty()) return values;
  std::string text;
  for (const TextEntry& entry : record.texts) {
    if (entry.keyword == field.keyword) text += (text.empty() ? "" : "\n") + entry.text;
  }
  return split(text, field.isList());
}

void setField(const MetadataField& field, const Texts& given, Record& record) {
  const Texts values = field.isList() || given.size() < 2 ? given : Texts{joined(given)};
  values.empty() ? static_cast<void>(record.xmp.remove(field.xmp)) : record.xmp.set(field.xmp, field.form, values);
  if (field.exif == kRatingTag) record.xmp.remove("MicrosoftPhoto:Rating");
  setInExif(field, values, record.exif);
  if (isDate(field)) {
    setDate(values, record);
  } else if (field.iptc != 0 && !record.iptc.empty()) {
    record.iptc.set(field.iptc, values);
  }
  const auto isIts = [&](const TextEntry& entry) { return !field.keyword.empty() && entry.keyword == field.keyword; };
  if (std::erase_if(record.texts, isIts) > 0 && !values.empty()) {
    record.texts.push_back({std::string(field.keyword), joined(values)});
  }
}

void gatherInXmp(Record& record) {
  for (const MetadataField& field : kFields) {
    if (!xmpValues(record.xmp, field.xmp).empty()) continue;
    if (const Texts values = valuesOf(field, record); !values.empty()) record.xmp.set(field.xmp, field.form, values);
  }
}

bool hasXmpTwin(uint16_t iptcId) {
  return iptcId == kIptcTime || std::ranges::find(kFields, iptcId, &MetadataField::iptc) != kFields.end();
}

}  // namespace pixmill
