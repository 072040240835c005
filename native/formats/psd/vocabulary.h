#pragma once

#include <array>
#include <string_view>

// Photoshop's codes, and what the engine calls them.

namespace pixmill::psd {

struct Term {
  std::string_view key;
  std::string_view name;
};

constexpr std::array<Term, 28> kBlendModes{{
    {"norm", "normal"},      {"pass", "pass-through"},  {"diss", "dissolve"},    {"dark", "darken"},
    {"mul ", "multiply"},    {"idiv", "color-burn"},    {"lbrn", "linear-burn"}, {"dkCl", "darker-color"},
    {"lite", "lighten"},     {"scrn", "screen"},        {"div ", "color-dodge"}, {"lddg", "addition"},
    {"over", "overlay"},     {"lgCl", "lighter-color"}, {"sLit", "soft-light"},  {"hLit", "hard-light"},
    {"vLit", "vivid-light"}, {"lLit", "linear-light"},  {"pLit", "pin-light"},   {"hMix", "hard-mix"},
    {"diff", "difference"},  {"smud", "exclusion"},     {"fsub", "subtract"},    {"fdiv", "divide"},
    {"hue ", "hue"},         {"sat ", "saturation"},    {"colr", "color"},       {"lum ", "luminosity"},
}};

/// The modes whose name in a descriptor is not the engine's in camel case.
constexpr auto kDescriptorModes = std::to_array<Term>({
    {"Nrml", "normal"},
    {"Dslv", "dissolve"},
    {"Drkn", "darken"},
    {"Mltp", "multiply"},
    {"CBrn", "color-burn"},
    {"Lghn", "lighten"},
    {"Scrn", "screen"},
    {"CDdg", "color-dodge"},
    {"linearDodge", "addition"},
    {"Ovrl", "overlay"},
    {"SftL", "soft-light"},
    {"HrdL", "hard-light"},
    {"Dfrn", "difference"},
    {"Xclu", "exclusion"},
    {"blendSubtraction", "subtract"},
    {"blendDivide", "divide"},
    {"H", "hue"},
    {"Strt", "saturation"},
    {"Clr", "color"},
    {"Lmns", "luminosity"},
});

constexpr std::array<Term, 17> kAdjustments{{
    {"brit", "brightness-contrast"},
    {"levl", "levels"},
    {"curv", "curves"},
    {"expA", "exposure"},
    {"vibA", "vibrance"},
    {"hue2", "hue-saturation"},
    {"hue ", "hue-saturation"},
    {"blnc", "color-balance"},
    {"blwh", "black-white"},
    {"phfl", "photo-filter"},
    {"mixr", "channel-mixer"},
    {"clrL", "color-lookup"},
    {"nvrt", "invert"},
    {"post", "posterize"},
    {"thrs", "threshold"},
    {"grdm", "gradient-map"},
    {"selc", "selective-color"},
}};

/// By the number in "lclr". The last four are seafoam, indigo, magenta and fuchsia, as their nearest tags.
constexpr std::array<std::string_view, 12> kColourLabels{"",       "red",  "orange", "yellow", "green",  "blue",
                                                         "violet", "gray", "green",  "blue",   "violet", "red"};

}  // namespace pixmill::psd
