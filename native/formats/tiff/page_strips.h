#pragma once

#include "formats/tiff/pixel_converter.h"
#include "formats/tiff/segments.h"
#include "strips/strip_source.h"

namespace pixmill::tiff {

/// Decodes a few rows of segments at a time, on idle threads too. Segments outside `region` are passed over, unless
/// that is empty.
Strips stripsOfPage(std::unique_ptr<const Segments> segments, RasterInfo info, const FloatScale& scale, Rect region,
                    Context& context);

/// Decodes a floating-point page only to learn what it holds.
FloatSurvey surveyOf(const Segments& segments, double noData, Context& context);

/// What decoding holds on one thread.
uint64_t memoryToDecode(const Page& page);

}  // namespace pixmill::tiff
