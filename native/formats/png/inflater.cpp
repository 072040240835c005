#include "formats/png/inflater.h"

#include <zlib.h>

#include <algorithm>
#include <cstring>

#include "core/error.h"

namespace pixmill::png {

Inflater::Inflater() : stream_(std::make_unique<z_stream>()), input_(0), output_(0) { inflateInit(stream_.get()); }
Inflater::~Inflater() { inflateEnd(stream_.get()); }

void Inflater::feed(ByteSpan bytes) {
  if (used_ == input_.size()) input_.resize(used_ = 0);
  input_.append(bytes);
}

ByteSpan Inflater::peek(size_t count) {
  const size_t held = output_.size() - taken_;
  if (held < count && !finished_) {
    std::memmove(output_.data(), output_.data() + taken_, held);
    taken_ = 0;
    output_.resize(count);
    stream_->next_in = input_.data() + used_;
    stream_->avail_in = static_cast<uInt>(input_.size() - used_);
    stream_->next_out = output_.data() + held;
    stream_->avail_out = static_cast<uInt>(count - held);
    const int status = inflate(stream_.get(), Z_NO_FLUSH);
    finished_ = status == Z_STREAM_END;
    if (status != Z_OK && status != Z_BUF_ERROR && !finished_) throw corruptError("its pixels cannot be unpacked");
    used_ = input_.size() - stream_->avail_in;
    output_.resize(count - stream_->avail_out);
  }
  return output_.span().subspan(taken_, std::min(count, output_.size() - taken_));
}

}  // namespace pixmill::png
