#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "metadata/record.h"

namespace pixmill {

using Texts = std::vector<std::string>;

/// One fact, and the places where the standards keep it. It follows the Metadata Working Group's mapping.
struct MetadataField {
  /// Empty for a fact that users name only by its tags.
  std::string_view name;
  std::string_view xmp;
  XmpNode::Form form = XmpNode::Form::Text;
  std::string_view iptcName;
  uint16_t iptc = 0;
  /// The keyword of a PNG text.
  std::string_view keyword;
  /// In EXIF's main directory: the standard's tag, and that of Windows.
  uint16_t exif = 0;
  uint16_t windows = 0;

  bool isList() const { return form == XmpNode::Form::Bag || form == XmpNode::Form::Seq; }
};

std::span<const MetadataField> metadataFields();
/// Null when no field has that name.
const MetadataField* metadataFieldNamed(std::string_view name);

/// From the first place that has it. The date is in ISO 8601.
Texts valuesOf(const MetadataField& field, const Record& record);
/// Sets it in XMP and EXIF, and in IPTC and the texts where the record has those. No values remove it everywhere.
void setField(const MetadataField& field, const Texts& values, Record& record);
/// Copies into XMP each fact that it lacks, for a format that will not hold the others.
void gatherInXmp(Record& record);
/// Whether `gatherInXmp` carries this data set.
bool hasXmpTwin(uint16_t iptcId);

}  // namespace pixmill
