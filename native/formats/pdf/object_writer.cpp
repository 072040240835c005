#include "formats/pdf/object_writer.h"

#include <cmath>

#include "core/error.h"

namespace pixmill::pdf {
namespace {

constexpr size_t kOffsetDigits = 10;

std::string padded(uint64_t value, size_t width) {
  const std::string digits = std::to_string(value);
  if (digits.size() > width) throw Error(ErrorCode::LimitExceeded, "a PDF holds at most 10 GB; split the batch");
  return std::string(width - digits.size(), '0') + digits;
}

}  // namespace

std::string number(double value) {
  const auto scaled = static_cast<uint64_t>(std::llround(std::abs(value) * 10000));
  const std::string whole = (value < 0 ? "-" : "") + std::to_string(scaled / 10000);
  return scaled % 10000 == 0 ? whole : whole + "." + padded(scaled % 10000, 4);
}

std::string referenceTo(int object) { return std::to_string(object) + " 0 R"; }

ObjectWriter::ObjectWriter(Target& target) : target_(target) {
  // 1.7 takes version 4 profiles. The comment tells transfer programs that the file is binary.
  text("%PDF-1.7\n%\xe2\xe3\xcf\xd3\n");
}

int ObjectWriter::reserve() {
  offsets_.push_back(0);
  return static_cast<int>(offsets_.size());
}

void ObjectWriter::begin(int object, std::string_view entries) {
  offsets_.at(object - 1) = target_.size();
  text(std::to_string(object) + " 0 obj\n<< ");
  text(entries);
}

void ObjectWriter::write(int object, std::string_view entries) {
  begin(object, entries);
  text(" >>\nendobj\n");
}

int ObjectWriter::addStream(std::string_view entries, const std::function<void(Target&)>& fill) {
  const int object = reserve();
  begin(object, entries);
  text(" /Length ");
  const uint64_t lengthOffset = target_.size();
  text(padded(0, kOffsetDigits));
  text(" >>\nstream\n");
  const uint64_t start = target_.size();
  fill(target_);
  target_.writeAt(lengthOffset, bytesOf(padded(target_.size() - start, kOffsetDigits)));
  text("\nendstream\nendobj\n");
  return object;
}

int ObjectWriter::addStream(std::string_view entries, ByteSpan contents) {
  return addStream(entries, [&](Target& target) { target.write(contents); });
}

void ObjectWriter::finish(int catalogue) {
  const std::string table = std::to_string(target_.size());
  const std::string count = std::to_string(offsets_.size() + 1);
  text("xref\n0 " + count + "\n0000000000 65535 f \n");
  for (const uint64_t offset : offsets_) text(padded(offset, kOffsetDigits) + " 00000 n \n");
  text("trailer\n<< /Size " + count + " /Root " + referenceTo(catalogue) + " >>\nstartxref\n" + table + "\n%%EOF\n");
}

}  // namespace pixmill::pdf
