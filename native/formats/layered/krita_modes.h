#pragma once

#include <array>
#include <string_view>

namespace pixmill::layered {

struct ModeName {
  std::string_view stored;
  std::string_view mode;
};

/// The modes of Krita that can be rendered. It uses these names in OpenRaster too, after "krita:".
constexpr auto kKritaModes = std::to_array<ModeName>({
    {"normal", "normal"},
    {"dissolve", "dissolve"},
    {"behind", "dst-over"},
    {"erase", "dst-out"},
    {"destination-in", "dst-in"},
    {"destination-atop", "dst-atop"},
    {"copy", "replace"},
    {"multiply", "multiply"},
    {"screen", "screen"},
    {"overlay", "overlay"},
    {"darken", "darken"},
    {"lighten", "lighten"},
    {"dodge", "color-dodge"},
    {"burn", "color-burn"},
    {"add", "addition"},
    {"linear_dodge", "addition"},
    {"linear_burn", "linear-burn"},
    {"inverse_subtract", "linear-burn"},
    {"subtract", "subtract"},
    {"divide", "divide"},
    {"diff", "difference"},
    {"exclusion", "exclusion"},
    {"hard_light", "hard-light"},
    {"soft_light", "soft-light"},
    {"soft_light_svg", "soft-light-svg"},
    {"soft_light_pegtop_delphi", "soft-light-pegtop"},
    {"soft_light_ifs_illusions", "soft-light-ifs"},
    {"vivid_light", "vivid-light"},
    {"linear light", "linear-light"},
    {"pin_light", "pin-light"},
    {"hard_mix_photoshop", "hard-mix"},
    {"hard mix", "dodge-or-burn"},
    {"hard_mix_softer_photoshop", "hard-mix-softer"},
    {"hard overlay", "hard-overlay"},
    {"grain_merge", "grain-merge"},
    {"grain_extract", "grain-extract"},
    {"darker color", "darker-color"},
    {"lighter color", "lighter-color"},
    {"hue", "hue"},
    {"saturation", "saturation"},
    {"color", "color"},
    {"luminize", "luminosity"},
    {"allanon", "allanon"},
    {"parallel", "parallel"},
    {"geometric_mean", "geometric-mean"},
    {"interpolation", "interpolation"},
    {"arc_tangent", "arc-tangent"},
    {"additive_subtractive", "additive-subtractive"},
    {"equivalence", "difference"},
    {"negation", "negation"},
    {"gamma_dark", "gamma-dark"},
    {"gamma_light", "gamma-light"},
    {"gamma_illumination", "gamma-illumination"},
    {"glow", "glow"},
    {"reflect", "reflect"},
    {"heat", "heat"},
    {"freeze", "freeze"},
});

}  // namespace pixmill::layered
