#include "harness.h"

#include <cstdio>
#include <cstdlib>
#include <map>
#include <string>

#include "core/error.h"
#include "formats/png/deflate/checksums.h"
#include "formats/registry.h"
#include "metadata/policy.h"
#include "picture/libvips.h"

namespace pixmill::fuzz {
namespace {

std::map<std::string_view, Check>& targets() {
  static std::map<std::string_view, Check> all;
  return all;
}

const Check* chosen = nullptr;

}  // namespace

RegisterTarget::RegisterTarget(std::string_view name, Check check) { targets()[name] = std::move(check); }

void expect(bool holds, std::string_view claim) {
  if (holds) return;
  std::fprintf(stderr, "ERROR: expected %s\n", std::string(claim).c_str());
  std::abort();
}

bool accepts(const std::function<void()>& work) {
  try {
    work();
    return true;
  } catch (const Error& error) {
    expect(error.code() != ErrorCode::Internal, std::string("no internal error, but got: ") + error.what());
  } catch (const vips::VError&) {
    vips_error_clear();
  }
  return false;
}

uint32_t digestOf(ByteSpan bytes, uint32_t before) {
  // The checksum's library is not instrumented, but the copy is.
  return bytes.empty() ? before : png::crcOf(SharedBytes::copyOf(bytes).span(), before);
}

void readPixels(const VImage& picture) {
  constexpr int kStripRows = 64;
  const std::unique_ptr<VipsRegion, void (*)(void*)> region(vips_region_new(picture.get_image()), g_object_unref);
  for (int top = 0; top < picture.height(); top += kStripRows) {
    const VipsRect strip{0, top, picture.width(), std::min(kStripRows, picture.height() - top)};
    if (vips_region_prepare(region.get(), &strip) != 0) throw vips::VError();
  }
}

std::unique_ptr<Reader> openAs(std::string_view format, const SharedBytes& input, Context& context) {
  std::unique_ptr<Reader> reader;
  if (input.empty() || formatNamed(format)->sniff(input.span()) == Match::No) return nullptr;
  const bool isOpen = accepts([&] {
    reader = formatNamed(format)->open(Source(input), {}, context);
    context.checkSize(reader->header().size);
    for (const Size page : reader->header().pageSizes) context.checkSize(page);
  });
  return isOpen && !reader->header().size.empty() ? std::move(reader) : nullptr;
}

void checkFrames(const Reader& reader, Context& context) {
  const Header& header = reader.header();
  Ledger losses;
  metadataForOutput(header.metadata, {.policy = MetadataPolicy::NoLocation, .change = {header.size}}, losses);
  accepts([&] {
    readPixels(reader.load({}, context));
    if (header.frames > 1) readPixels(reader.load({1, {8, 8}}, context));
    if (header.frames > 2) readPixels(reader.load({std::min(header.frames - 1, 8)}, context));
  });
}

}  // namespace pixmill::fuzz

/// libFuzzer leaves flags with two dashes to us. Without `--target=NAME`, this lists the names.
extern "C" int LLVMFuzzerInitialize(const int* count, char*** arguments) {
  using namespace pixmill::fuzz;
  for (const std::string_view argument : std::span(*arguments, *count)) {
    for (const auto& [name, check] : targets()) {
      if (argument == "--target=" + std::string(name)) chosen = &check;
    }
  }
  if (chosen == nullptr) {
    for (const auto& target : targets()) std::puts(std::string(target.first).c_str());
    std::exit(0);
  }
  pixmill::startLibvips();
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  (*pixmill::fuzz::chosen)(pixmill::SharedBytes::copyOf({data, size}));
  return 0;
}
