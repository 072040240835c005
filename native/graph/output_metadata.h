#pragma once

#include "graph/inputs.h"
#include "metadata/policy.h"

namespace pixmill {

/// The metadata that an output is written with: its input's, under the policy, brought up to date with what was done
/// to the pixels, and fitted to the format. What does not fit goes into `output.losses`.
/// `icc` is the input's profile; the caller replaces it with that of the pixels that it writes.
Metadata metadataFor(const Job& job, const Output& output, Inputs& inputs);

/// What `metadataFor` goes by.
MetadataTerms termsFor(const Job& job, const Output& output, Inputs& inputs);

/// Pixels per inch of a page that is made from this source: the file's own, turned with the picture.
std::pair<double, double> densityOf(int page, int source, const Header& header, const Job& job);

bool isSrgb(const Header& header);

}  // namespace pixmill
