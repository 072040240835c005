#include "formats/psd/text.h"

#include <algorithm>
#include <cmath>

#include "formats/psd/descriptor.h"
#include "formats/psd/engine_data.h"

namespace pixmill::psd {
namespace {

const Value& itemAt(const Value& list, int index) {
  static const Value kNone;
  return index >= 0 && index < std::ssize(list.items()) ? list.items()[index] : kNone;
}

const Value& longestOf(const Value& runs) {
  const Value::Array& lengths = runs["RunLengthArray"].items();
  const auto longest = std::ranges::max_element(lengths, {}, [](const Value& length) { return length.number(0); });
  return itemAt(runs["RunArray"], static_cast<int>(longest - lengths.begin()));
}

/// A run states only what differs from the document's normal sheet.
struct Sheet {
  const Value& own;
  const Value& normal;

  const Value& operator[](std::string_view key) const { return own[key].isNull() ? normal[key] : own[key]; }
};

/// Red, green, blue and alpha from 0 to 255. Stored alpha comes first, before one grey, three lights or four inks.
Value colourOf(const Value& stored) {
  const Value& values = stored["Values"];
  const auto at = [&](int index) { return std::clamp(itemAt(values, index).number(0), 0.0, 1.0); };
  const size_t count = values.items().size();
  Value::Array colour;
  for (int band = 1; band <= 3; band++) {
    colour.emplace_back(std::round(255 * (count == 2 ? at(1) : count == 5 ? (1 - at(band)) * (1 - at(4)) : at(band))));
  }
  colour.emplace_back(count == 0 ? 255 : std::round(255 * at(0)));
  return colour;
}

void addStyle(const Value& engine, Value& content) {
  const Value& resources = engine["ResourceDict"];
  const Value& text = engine["EngineDict"];
  const Sheet style{longestOf(text["StyleRun"])["StyleSheet"]["StyleSheetData"],
                    itemAt(resources["StyleSheetSet"], resources["TheNormalStyleSheet"].integer(0))["StyleSheetData"]};
  const Sheet paragraph{
      longestOf(text["ParagraphRun"])["ParagraphSheet"]["Properties"],
      itemAt(resources["ParagraphSheetSet"], resources["TheNormalParagraphSheet"].integer(0))["Properties"]};
  const double size = style["FontSize"].number(12);
  const double autoLeading = size * paragraph["AutoLeading"].number(1.2);
  const int justification = paragraph["Justification"].integer(0);
  content.set("font", itemAt(resources["FontSet"], style["Font"].integer(0))["Name"].text(""));
  content.set("size", size);
  content.set("color", colourOf(style["FillColor"]));
  content.set("align", justification == 1 || justification == 4   ? "right"
                       : justification == 2 || justification == 5 ? "center"
                                                                  : "left");
  content.set("leading", style["AutoLeading"].flag(true) ? autoLeading : style["Leading"].number(autoLeading));
  content.set("tracking", style["Tracking"].number(0) / 1000);
  content.set("stretch", Value::Array{style["HorizontalScale"].number(1), style["VerticalScale"].number(1)});
  content.set("bold", style["FauxBold"].flag());
  content.set("italic", style["FauxItalic"].flag());
  content.set("underline", style["Underline"].flag());
  content.set("capitals", style["FontCaps"].integer(0) == 2);

  const Value& shape = itemAt(text["Rendered"]["Shapes"]["Children"], 0)["Cookie"]["Photoshop"];
  if (const Value& box = shape["BoxBounds"]; shape["ShapeType"].integer(0) == 1 && box.items().size() == 4) {
    const auto side = [&](int index) { return itemAt(box, index).number(0); };
    content.set(
        "box",
        Value::Object{{"x", side(0)}, {"y", side(1)}, {"width", side(2) - side(0)}, {"height", side(3) - side(1)}});
  }
}

}  // namespace

Value textContentOf(const Record& record) {
  const SharedBytes* block = record.block({"TySh"});
  if (block->size() > kLargestDescriptor) return {};
  try {
    ByteReader in(block->span());
    in.skip(2);
    Value::Array transform;
    for (int i = 0; i < 6; i++) {
      const double number = in.f64();
      if (!(std::abs(number) < 1e9)) return {};
      transform.emplace_back(number);
    }
    in.skip(6);
    const Value stored = readDescriptor(in);
    in.skip(6);
    const Value warp = readDescriptor(in);

    std::string wording = stored["Txt"].text("");
    // Paragraphs end in a carriage return, and lines within one in U+0003.
    std::ranges::replace_if(
        wording, [](char letter) { return letter == '\r' || letter == '\3'; }, '\n');
    Value content = Value::Object{{"text", std::move(wording)}, {"transform", std::move(transform)}};
    const Value& engine = stored["EngineData"];
    addStyle(engine.is<SharedBytes>() ? parseEngineData(textOf(engine.bytes().span())) : Value(), content);
    if (warp["warpStyle"].text("warpNone") != "warpNone") content.set("isWarped", true);
    if (stored["Ornt"].text("") == "Vrtc") content.set("isVertical", true);
    return content;
  } catch (const Error&) {
    return {};
  }
}

}  // namespace pixmill::psd
