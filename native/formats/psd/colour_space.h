#pragma once

#include <array>
#include <optional>

#include "formats/layered/lab.h"
#include "formats/psd/file.h"

namespace pixmill::psd {

/// Up to four colours, then alpha, each from 0 to 1.
using Samples = std::array<float, 5>;

/// How a document's channels stand for colour. The engine has no Lab and no linear light: both become sRGB.
class ColourSpace {
 public:
  explicit ColourSpace(const File& file);
  /// `mode` is grey, RGB or CMYK.
  ColourSpace(Mode mode, int depth, SharedBytes profile);

  /// Never `Duotone` or `Multichannel`: those read as the nearest other mode.
  Mode mode() const { return mode_; }
  int depth() const { return depth_; }
  /// Colour channels in the file.
  int channels() const;
  /// Colour bands of the engine's picture.
  int bands() const { return mode_ == Mode::Indexed ? 3 : channels(); }
  /// The profile of the engine's picture.
  const SharedBytes& profile() const { return profile_; }
  /// Whether the engine's samples are the file's bytes.
  bool isDirect() const { return depth_ == 8 && (mode_ == Mode::Grey || mode_ == Mode::Rgb); }

  /// White, as the file stores it.
  float white(int channel) const { return mode_ == Mode::Lab && channel > 0 ? neutral() : 1; }
  void decode(Samples& pixel) const;
  void encode(Samples& pixel) const;

 private:
  float neutral() const { return depth_ == 8 ? 128.0F / 255 : 32768.0F / 65535; }

  Mode mode_;
  int depth_;
  SharedBytes profile_;
  /// For 32-bit documents whose primaries are not those of sRGB.
  std::optional<layered::Matrix> toSrgb_, fromSrgb_;
};

}  // namespace pixmill::psd
