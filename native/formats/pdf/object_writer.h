#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "core/target.h"

namespace pixmill::pdf {

/// A real number as PDF writes it, whatever the locale.
std::string number(double value);
std::string referenceTo(int object);

/// Writes the numbered objects of a PDF file in any order, and remembers only where each one starts.
class ObjectWriter {
 public:
  explicit ObjectWriter(Target& target);

  /// The number of an object that must be written before `finish`.
  int reserve();
  /// `entries` are those of a dictionary, without its brackets.
  void write(int object, std::string_view entries);
  /// A new stream, whose contents are what `fill` appends to the target.
  int addStream(std::string_view entries, const std::function<void(Target&)>& fill);
  int addStream(std::string_view entries, ByteSpan contents);
  void finish(int catalogue);

 private:
  void begin(int object, std::string_view entries);
  void text(std::string_view text) { target_.write(bytesOf(text)); }

  Target& target_;
  std::vector<uint64_t> offsets_;
};

}  // namespace pixmill::pdf
