#include "formats/libvips/program.h"

#include <algorithm>
#include <array>
#include <optional>

#include "core/error.h"
#include "formats/libvips/failure.h"
#include "picture/profile_file.h"
#include "picture/samples.h"

namespace pixmill {
namespace {

/// Other free text is refused, since libvips takes file names and commands as text.
constexpr std::array<std::string_view, 8> kTextArguments{"text",   "font",      "fontfile", "stylesheet",
                                                         "suffix", "imagename", "id",       "tune"};
constexpr std::array<std::string_view, 4> kBuiltInProfiles{"srgb", "p3", "cmyk", "sgrey"};

template <typename Number>
std::vector<Number> numbersOf(const Value& list) {
  std::vector<Number> numbers;
  for (const Value& item : list.items()) {
    numbers.push_back(static_cast<Number>(std::is_integral_v<Number> ? item.integer() : item.number()));
  }
  return numbers;
}

VImage matrixOf(std::vector<double> numbers, int width) {
  const int height = static_cast<int>(numbers.size()) / std::max(width, 1);
  return VImage::new_matrix(width, height, numbers.data(), static_cast<int>(numbers.size()));
}

VImage pictureIn(const Value& value, const std::vector<VImage>& pictures) {
  if (value.is<double>()) return pictures.at(value.integer());
  VImage matrix = matrixOf(numbersOf<double>(value["matrix"]), value["width"].integer());
  matrix.set("scale", value["scale"].number(1));
  matrix.set("offset", value["offset"].number(0));
  return matrix;
}

GType operationType(const std::string& name) {
  const GType type = vips_type_find("VipsOperation", name.c_str());
  if (type == 0) throw Error(ErrorCode::OperationFailed, "libvips has no operation " + name);
  return type;
}

/// 0 when the operation has no such argument.
GType argumentType(GType operation, const std::string& name) {
  const GParamSpec* spec = g_object_class_find_property(G_OBJECT_CLASS(g_type_class_ref(operation)), name.c_str());
  return spec == nullptr ? 0 : spec->value_type;
}

bool isHarmlessText(const std::string& name, const std::string& text) {
  return name.ends_with("profile") ? std::ranges::count(kBuiltInProfiles, text) > 0
                                   : std::ranges::count(kTextArguments, name) > 0;
}

void setArgument(vips::VOption& options, GType type, const std::string& key, const Value& value,
                 const std::vector<VImage>& pictures) {
  const char* name = key.c_str();
  if (type == VIPS_TYPE_IMAGE) {
    options.set(name, pictureIn(value, pictures));
  } else if (type == VIPS_TYPE_ARRAY_IMAGE) {
    std::vector<VImage> chosen;
    for (const Value& item : value.items()) chosen.push_back(pictureIn(item, pictures));
    options.set(name, chosen);
  } else if (type == VIPS_TYPE_ARRAY_INT) {
    options.set(name, numbersOf<int>(value));
  } else if (type == VIPS_TYPE_ARRAY_DOUBLE) {
    options.set(name, numbersOf<double>(value));
  } else if (type == VIPS_TYPE_INTERPOLATE) {
    options.set(name, vips::VInterpolate::new_from_name(value.text().c_str()));
  } else if (type == G_TYPE_BOOLEAN) {
    options.set(name, value.flag());
  } else if (type == G_TYPE_DOUBLE) {
    options.set(name, value.number());
  } else if (type == G_TYPE_INT || G_TYPE_IS_FLAGS(type)) {
    options.set(name, value.integer());
  } else if (G_TYPE_IS_ENUM(type)) {
    const int choice = vips_enum_from_nick(name, type, value.text().c_str());
    if (choice < 0) throw vips::VError();
    options.set(name, choice);
  } else if (type == G_TYPE_STRING && isHarmlessText(key, value.text())) {
    options.set(name, value.text().c_str());
  } else {
    throw Error(ErrorCode::OperationFailed, "libvips cannot be given that " + key);
  }
}

/// With `answers`, the result is one row of those numbers: outputs of the call, or else fields of its picture.
VImage called(const Value& step, const std::vector<VImage>& pictures) {
  const std::string& name = step["name"].text();
  const GType type = operationType(name);
  // `globalbalance` opens the files that a picture's history names.
  if (g_type_is_a(type, VIPS_TYPE_FOREIGN) != 0 || name == "globalbalance") {
    throw Error(ErrorCode::OperationFailed, name + " cannot be part of a program");
  }
  std::unique_ptr<vips::VOption> options(VImage::option());
  setArguments(*options, name, step["args"], pictures);
  std::optional<ProfileFile> profile;
  if (!step["profile"].isNull()) {
    options->set("output_profile", profile.emplace(step["profile"].bytes().span()).path().c_str());
  }
  VImage result;
  if (argumentType(type, "out") == VIPS_TYPE_IMAGE) options->set("out", &result);

  const Value::Array& answers = step["answers"].items();
  std::vector<double> reals(answers.size());
  std::vector<int> integers(answers.size());
  const auto isField = [&](size_t i) { return answers[i].text().starts_with('.'); };
  for (size_t i = 0; i < answers.size(); i++) {
    const std::string& answer = answers[i].text();
    if (isField(i)) continue;
    if (argumentType(type, answer) == G_TYPE_INT) options->set(answer.c_str(), &integers[i]);
    if (argumentType(type, answer) == G_TYPE_DOUBLE) options->set(answer.c_str(), &reals[i]);
  }
  VImage::call(name.c_str(), options.release());
  if (answers.empty() && result.is_null()) throw Error(ErrorCode::OperationFailed, name + " gives no picture");
  if (answers.empty()) return step["fields"].isNull() ? result : withFields(result, step["fields"]);
  for (size_t i = 0; i < answers.size(); i++) {
    reals[i] += isField(i) && !result.is_null() ? result.get_int(answers[i].text().c_str() + 1) : integers[i];
  }
  return matrixOf(reals, static_cast<int>(reals.size()));
}

/// The program was written from a header, which does not say exactly what a decode or a composite will give.
VImage asExpected(const VImage& input, const Value& expected) {
  VImage picture = withDepth(input, expected["depth"].integer());
  if (!expected["grey"].flag()) picture = withColourBands(picture);
  return expected["alpha"].flag() ? withAlpha(picture) : withoutAlpha(picture);
}

Value valueOf(const VImage& picture, const char* name) {
  const GType type = picture.get_typeof(name);
  if (type == G_TYPE_INT) return picture.get_int(name);
  if (type == G_TYPE_DOUBLE) return picture.get_double(name);
  if (type == VIPS_TYPE_REF_STRING) return picture.get_string(name);
  if (type == VIPS_TYPE_BLOB) return blobOf(picture, name);
  if (type == VIPS_TYPE_ARRAY_INT) return Value::arrayOf(picture.get_array_int(name));
  if (type == VIPS_TYPE_ARRAY_DOUBLE) return Value::arrayOf(picture.get_array_double(name));
  return G_TYPE_IS_ENUM(type) ? Value(vips_enum_nick(type, picture.get_int(name))) : Value();
}

}  // namespace

void setArguments(vips::VOption& options, const std::string& name, const Value& arguments,
                  const std::vector<VImage>& pictures) {
  const GType type = operationType(name);
  for (const auto& [key, value] : arguments.members()) {
    if (!value.isNull()) setArgument(options, argumentType(type, key), key, value, pictures);
  }
}

VImage withFields(const VImage& picture, const Value& fields) {
  VImage copy = picture.copy();
  for (const auto& [key, value] : fields.members()) {
    const char* name = key.c_str();
    const Value& real = value["real"];
    if (value.is<bool>()) copy.remove(name);
    if (value.is<double>()) copy.set(name, value.integer());
    if (value.is<std::string>()) copy.set(name, value.text().c_str());
    if (value.is<Value::Array>()) copy.set(name, numbersOf<int>(value));
    if (real.is<double>()) copy.set(name, real.number());
    if (real.is<Value::Array>()) copy.set(name, numbersOf<double>(real));
    if (value.is<SharedBytes>()) copy = withBlob(copy, name, value.bytes().span());
  }
  return copy;
}

Value fieldsOf(const VImage& picture) {
  Value fields;
  const std::unique_ptr<char*, decltype(&g_strfreev)> names(vips_image_get_fields(picture.get_image()), g_strfreev);
  for (char** name = names.get(); *name != nullptr; name++) {
    // EXIF is there as one block too.
    if (!std::string_view(*name).starts_with("exif-ifd")) fields.set(*name, valueOf(picture, *name));
  }
  return fields;
}

std::vector<VImage> runProgram(const Value& program, std::vector<VImage> inputs) {
  startLibvips();
  std::vector<VImage> pictures = std::move(inputs);
  const Value::Array& expected = program["inputs"].items();
  pictures.resize(std::min(pictures.size(), expected.size()));
  for (size_t i = 0; i < pictures.size(); i++) pictures[i] = asExpected(pictures[i], expected[i]);
  for (const Value& step : program["steps"].items()) {
    try {
      pictures.push_back(called(step, pictures));
    } catch (const vips::VError& error) {
      throw Error(ErrorCode::OperationFailed, step["name"].text() + " failed (" + hintFrom(error) + ")");
    }
  }
  std::vector<VImage> results;
  for (const Value& index : program["results"].items()) results.push_back(pictures.at(index.integer()));
  return results;
}

}  // namespace pixmill
