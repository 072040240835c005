#pragma once

#include "core/unicode.h"

namespace pixmill::layered {

using pixmill::appendUtf8;
using pixmill::utf16Of;
using pixmill::utf8Of;

}  // namespace pixmill::layered
