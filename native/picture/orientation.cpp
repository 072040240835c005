#include "picture/orientation.h"

namespace pixmill {

VImage reoriented(const VImage& picture, int orientation, Context& context) {
  if (orientation <= 1) return picture;
  if (orientation == 2) return picture.fliphor();
  // The others read rows out of order, which a decoder cannot serve.
  const VImage whole = inMemory(picture, context);
  switch (orientation) {
    case 3: return whole.rot180();
    case 4: return whole.flipver();
    case 5: return whole.rot90().fliphor();
    case 6: return whole.rot90();
    case 7: return whole.rot270().fliphor();
    default: return whole.rot270();
  }
}

}  // namespace pixmill
