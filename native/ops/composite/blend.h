#pragma once

#include <array>
#include <memory>
#include <span>
#include <string_view>

#include "core/error.h"
#include "core/value.h"

// How one layer meets what is beneath it. Each program's arithmetic is a file of its own that registers itself.
//
// The compositor itself reads these members of a layer's `blend`, whatever the program:
//   mode: 'pass-through'  a group whose layers blend straight into the backdrop; its blender only gives `light`
//   clipped: true         the layer shows only where the nearest unclipped layer beneath it (its base) does
//   clipAsGroup: false    on a base: its clipped layers blend with the backdrop, not with the base alone
//   knockout              'shallow' or 'deep': how far down the `groupBackdrop` lies that its blender is given
//   stopsKnockout: true   on the lowest layer: no knockout goes through it

namespace pixmill::composite {

using Rgb = std::array<float, 3>;

/// White and opaque are 1. Colour is not premultiplied; grey has three equal values.
struct Pixel {
  Rgb colour;
  float alpha;
};

enum class Light { Encoded, Linear };

/// A run of pixels in one row. All arrays are as long as `backdrop`.
struct BlendRow {
  /// Takes the result.
  std::span<Pixel> backdrop;
  const Pixel* layer;
  /// The layer's mask and clipping, from 0 to 1, without its opacity.
  const float* mask;
  float opacity;
  /// What the enclosing group started from: transparent, unless it passes through. Null without `readsGroupBackdrop`.
  const Pixel* groupBackdrop;
  /// Of the first pixel, on the result.
  int x;
  int y;

  /// The layer's alpha with its mask and opacity.
  float alphaAt(size_t i) const { return layer[i].alpha * mask[i] * opacity; }
};

struct BlendTraits {
  /// How the rows that it is given are encoded.
  Light light = Light::Encoded;
  /// Ordinary painting, which the compositor may do by faster means.
  bool isSourceOver = false;
  /// May lower the backdrop's alpha.
  bool erases = false;
  /// Leaves nothing of the backdrop beyond the layer's rectangle.
  bool clearsOutside = false;
  bool readsGroupBackdrop = false;
};

class Blender {
 public:
  explicit Blender(BlendTraits traits) : traits_(traits) {}
  virtual ~Blender() = default;

  const BlendTraits& traits() const { return traits_; }
  /// Called from several threads at once; must not throw.
  virtual void blend(const BlendRow& row) const = 0;

 private:
  BlendTraits traits_;
};

using BlenderPtr = std::unique_ptr<const Blender>;

/// A blender from a function of one `BlendRow`.
template <typename Function>
BlenderPtr blenderOf(BlendTraits traits, Function function) {
  struct Adapter final : Blender {
    Adapter(BlendTraits given, Function wrapped) : Blender(given), run(std::move(wrapped)) {}
    void blend(const BlendRow& row) const override { run(row); }
    Function run;
  };
  return std::make_unique<Adapter>(traits, std::move(function));
}

struct BlendProgram {
  /// A layer's `blend.program`.
  std::string_view name;
  /// Null for a mode that the program lacks. `isLowest`: no visible layer is beneath this one, in an isolated stack.
  BlenderPtr (*blenderFor)(const Value& blend, bool isLowest);
};

/// A program's file ends with `const RegisterBlendProgram kGimp({"gimp", gimpBlender});`.
struct RegisterBlendProgram {
  explicit RegisterBlendProgram(const BlendProgram& program);
};

/// Without a `program`, the W3C formulas. Throws `unsupported-feature` for a mode or program that is unknown.
BlenderPtr blenderFor(const Value& blend, bool isLowest);

/// Ordinary painting.
BlenderPtr sourceOver(Light light = Light::Encoded);
/// Paints each pixel wholly or not at all, with its alpha as the chance.
BlenderPtr dissolve();
/// Ordinary painting, but mixed as if samples were light raised to 1 / `gamma`, which is how text keeps its weight.
BlenderPtr sourceOverWithGamma(float gamma);

/// From 0 up to 1, and always the same for one position.
float noiseAt(uint32_t x, uint32_t y);

void convert(std::span<Pixel> pixels, Light from, Light to);

}  // namespace pixmill::composite
