#include "engine/probe.h"

#include "core/thread_pool.h"
#include "engine/describe.h"
#include "metadata/icc.h"

namespace pixmill {

Value probe(const Value& sources, bool withExif, Session& session) {
  Value::Array headers(sources.items().size());
  parallelFor(static_cast<int>(headers.size()), [&](int index) {
    try {
      Context context(session.pixelLimit, session.cancelled);
      context.checkCancelled();
      const Input input = openInput(sourceSpecFrom(sources.items()[index]), session.cache, context);
      headers[index] = describeHeader(input, withExif);
      if (const ByteSpan profile = input.header().metadata.icc.span(); !profile.empty()) {
        headers[index].set("profile", isSrgbProfile(profile) ? "srgb" : "other");
      }
    } catch (...) {
      headers[index] = describeFailure(currentError());
    }
  });
  return headers;
}

}  // namespace pixmill
