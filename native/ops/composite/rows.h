#pragma once

#include <cstdint>
#include <span>

#include "ops/composite/stack.h"

// Runs of samples in a picture's own layout, to and from the compositor's pixels.

namespace pixmill::composite {

void loadPixels(const uint8_t* samples, Layout layout, Light light, std::span<Pixel> pixels);
/// Takes the first band.
void loadMask(const uint8_t* samples, Layout layout, std::span<float> mask);
/// `layout` is of bytes or shorts.
void storePixels(std::span<const Pixel> pixels, Layout layout, uint8_t* samples);

/// Copies between layouts that are the same, or of which the second adds alpha.
void copyPixels(const uint8_t* from, Layout fromLayout, uint8_t* to, Layout toLayout, int count);
/// Ordinary painting on encoded bytes. The layouts differ in alpha at most.
void paintBytes(const uint8_t* layer, Layout layerLayout, float opacity, uint8_t* backdrop, Layout layout, int count);

}  // namespace pixmill::composite
