#include "ops/libvips/catalogue.h"

#include "picture/libvips.h"

namespace pixmill {
namespace {

struct Argument {
  GParamSpec* spec;
  VipsArgumentFlags flags;

  bool has(VipsArgumentFlags flag) const { return (flags & flag) != 0; }
  GType type() const { return G_PARAM_SPEC_VALUE_TYPE(spec); }
  bool isPicture() const { return type() == VIPS_TYPE_IMAGE || type() == VIPS_TYPE_ARRAY_IMAGE; }
};

std::vector<Argument> argumentsOf(VipsObjectClass* kind) {
  std::vector<Argument> arguments;
  const auto collect = [](VipsObjectClass*, GParamSpec* spec, VipsArgumentClass* argument, void* list, void*) -> void* {
    const bool isOffered =
        (argument->flags & VIPS_ARGUMENT_CONSTRUCT) != 0 && (argument->flags & VIPS_ARGUMENT_DEPRECATED) == 0;
    if (isOffered) static_cast<std::vector<Argument>*>(list)->push_back({spec, argument->flags});
    return nullptr;
  };
  vips_argument_class_map(kind, collect, &arguments, nullptr);
  return arguments;
}

template <typename Spec>
Value numberOf(const char* type, GParamSpec* spec) {
  const auto* number = reinterpret_cast<const Spec*>(spec);
  return Value::Object{
      {"type", type}, {"min", number->minimum}, {"max", number->maximum}, {"default", number->default_value}};
}

Value choiceOf(const GParamSpecEnum* spec) {
  Value choice = Value::Object{{"type", "choice"}};
  Value::Array values;
  for (const GEnumValue& value : std::span(spec->enum_class->values, spec->enum_class->n_values)) {
    const std::string_view nick = value.value_nick;
    if (nick == "last" || nick == "error") continue;
    values.emplace_back(nick);
    if (value.value == spec->default_value) choice.set("default", nick);
  }
  choice.set("values", std::move(values));
  return choice;
}

Value choiceOf(std::initializer_list<const char*> values) {
  return Value::Object{{"type", "choice"}, {"values", Value::arrayOf(values)}};
}

/// Null for what a recipe may not give. That includes all free text, since libvips takes file names as text.
Value kindOf(const Argument& argument) {
  const GType type = argument.type();
  const auto named = [](const char* name) { return Value(Value::Object{{"type", name}}); };
  if (type == G_TYPE_INT) return numberOf<GParamSpecInt>("integer", argument.spec);
  if (type == G_TYPE_DOUBLE) return numberOf<GParamSpecDouble>("number", argument.spec);
  if (type == G_TYPE_BOOLEAN) {
    return Value::Object{{"type", "boolean"},
                         {"default", reinterpret_cast<GParamSpecBoolean*>(argument.spec)->default_value != 0}};
  }
  if (G_TYPE_IS_ENUM(type)) return choiceOf(reinterpret_cast<GParamSpecEnum*>(argument.spec));
  if (type == VIPS_TYPE_INTERPOLATE) return choiceOf({"nearest", "bilinear", "bicubic", "lbb", "nohalo", "vsqbs"});
  if (type == G_TYPE_STRING && std::string_view(argument.spec->name).ends_with("profile")) {
    return choiceOf({"srgb", "p3", "cmyk", "sgrey"});
  }
  if (type == VIPS_TYPE_ARRAY_INT) return named("integers");
  if (type == VIPS_TYPE_ARRAY_DOUBLE) return named("numbers");
  if (type == VIPS_TYPE_IMAGE) return named("image");
  return type == VIPS_TYPE_ARRAY_IMAGE ? named("images") : Value();
}

std::string nameOf(const Argument& argument) {
  std::string name = argument.spec->name;
  std::ranges::replace(name, '-', '_');
  return name;
}

Value::Array ancestorsOf(GType type) {
  Value::Array names;
  for (; type != VIPS_TYPE_OPERATION; type = g_type_parent(type)) names.emplace_back(g_type_name(type));
  return names;
}

Value describe(GType type) {
  if (G_TYPE_IS_ABSTRACT(type) || g_type_is_a(type, VIPS_TYPE_FOREIGN) != 0) return {};
  auto* kind = static_cast<VipsObjectClass*>(g_type_class_ref(type));
  const bool isDeprecated =
      kind->deprecated != 0 || (VIPS_OPERATION_CLASS(kind)->flags & VIPS_OPERATION_DEPRECATED) != 0;
  // `globalbalance` opens the files that a picture's history names.
  if (isDeprecated || std::string_view(kind->nickname) == "globalbalance") return {};

  Value::Array inputs;
  Value output;
  bool takesPicture = false;
  bool drawsInPlace = false;
  for (const Argument& argument : argumentsOf(kind)) {
    const bool isRequired = argument.has(VIPS_ARGUMENT_REQUIRED);
    const bool isResult = argument.has(VIPS_ARGUMENT_OUTPUT) || argument.has(VIPS_ARGUMENT_MODIFY);
    if (isResult && isRequired && argument.type() == VIPS_TYPE_IMAGE && output.isNull()) {
      output = nameOf(argument);
      drawsInPlace = argument.has(VIPS_ARGUMENT_MODIFY);
    }
    if (!argument.has(VIPS_ARGUMENT_INPUT)) continue;
    Value input = kindOf(argument);
    if (input.isNull() && isRequired) return {};
    if (input.isNull()) continue;
    takesPicture |= isRequired && argument.isPicture();
    input.set("name", nameOf(argument));
    input.set("summary", g_param_spec_get_blurb(argument.spec));
    input.set("required", isRequired);
    inputs.push_back(std::move(input));
  }
  if (!takesPicture || output.isNull()) return {};
  // An alias, such as `crop`, is a type of that name with the class of another operation.
  const char* name = std::string_view(g_type_name(type)).starts_with("Vips") ? kind->nickname : g_type_name(type);
  return Value::Object{
      {"name", name},     {"summary", kind->description}, {"classes", ancestorsOf(type)}, {"inputs", std::move(inputs)},
      {"output", output}, {"drawsInPlace", drawsInPlace}};
}

}  // namespace

Value describeLibvipsOperations(const std::string& name) {
  startLibvips();
  std::vector<GType> types;
  if (name.empty()) {
    const auto collect = [](GType type, void* list) -> void* {
      static_cast<std::vector<GType>*>(list)->push_back(type);
      return nullptr;
    };
    vips_type_map_all(VIPS_TYPE_OPERATION, collect, &types);
  } else if (const GType type = vips_type_find("VipsOperation", name.c_str()); type != 0) {
    types.push_back(type);
  }
  Value::Array operations;
  for (const GType type : types) {
    Value operation = describe(type);
    if (!operation.isNull() && (name.empty() || operation["name"].text() == name))
      operations.push_back(std::move(operation));
  }
  return operations;
}

}  // namespace pixmill
