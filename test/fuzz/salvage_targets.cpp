#include "formats/registry.h"
#include "formats/salvage.h"
#include "harness.h"
#include "picture/libvips.h"

namespace pixmill::fuzz {
namespace {

/// Later steps are planned from the header, so what is salvaged must have its size.
void checkSalvaged(const Format& format, const SharedBytes& input) {
  Context context(kPixelLimit);
  accepts([&] { format.sizeFromStart(Source(input), context); });
  const std::shared_ptr<const Reader> reader = openAs(format.info().name, input, context);
  if (!reader) return;
  const auto salvager = salvaging(reader, format, Source(input));
  if (salvager == reader) return;
  accepts([&] {
    const Strips strips = salvager->strips({}, context);
    expect(strips->info().size == reader->header().size, "the size that the header states");
    while (strips->next() != nullptr) continue;
  });
}

/// The input as it is, and cut where its last byte says.
void checkSalvage(const SharedBytes& input) {
  const Format* format = input.empty() ? nullptr : sniffFormat(input.span());
  if (format == nullptr || !format->info().can.incremental) return;
  checkSalvaged(*format, input);
  checkSalvaged(*format, input.slice(0, input.size() * (input.span().back() + 1) / 257));
}

const RegisterTarget kTarget("salvage", checkSalvage);

}  // namespace
}  // namespace pixmill::fuzz
