#include "engine/incremental_load.h"

#include <utility>

#include "engine/describe.h"
#include "formats/libvips/failure.h"
#include "formats/registry.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill {
namespace {

/// A weak match waits for this many bytes, by which any signature that would overrule it is in.
constexpr size_t kSignatureReach = 32;
/// Formats that share a container, and are told apart further in, are not incremental anyway.
constexpr size_t kContainerReach = 128;
constexpr size_t kSniffedBytes = 4096;

Frame rgbFrameFrom(const Reader& reader, const LoadRequest& request, Context& context) {
  try {
    const VImage picture = reader.load(request, context);
    return frameOf(withDepth(isCmyk(picture) ? toSrgb(picture, context) : picture, 8), context);
  } catch (const vips::VError& error) {
    const std::string hint = hintFrom(error);
    throw reader.looksTruncated() ? truncatedError() : corruptError(hint);
  }
}

}  // namespace

Value IncrementalLoad::step(const Value& request) {
  Value answer;
  try {
    context_.checkCancelled();
    hasEnded_ = request["isLast"].flag();
    const Size wanted{request["size"]["width"].integer(0), request["size"]["height"].integer(0)};
    const State state = advance(request["bytes"].isNull() ? ByteSpan() : request["bytes"].bytes().span(), wanted);
    constexpr std::array kNames{"hungry", "paused", "done", "foreign"};
    answer.set("state", kNames.at(static_cast<size_t>(state)));
    answer.set("loop", loop_);
    if (state == State::Foreign) answer.set("bytes", whole_.empty() ? SharedBytes(std::move(held_)) : whole_);
  } catch (...) {
    answer = describeFailure(currentError());
  }
  // Even after a failure, since the rows before it are good.
  if (sink_) sink_->flush();
  answer.set("events", std::exchange(events_, {}));
  return answer;
}

IncrementalLoad::State IncrementalLoad::advance(ByteSpan bytes, Size wanted) {
  if (decoder_) {
    if (!bytes.empty()) decoder_->append(bytes);
  } else {
    held_.append(bytes);
  }
  if (format_ == nullptr) {
    if (const std::optional<State> undecided = identify()) return *undecided;
    events_.emplace_back(Value::Object{{"type", "format"}, {"name", format_->info().name}});
    decoder_ = format_->beginDecode({}, context_);
    if (decoder_) decoder_->append(std::exchange(held_, {}).span());
  }
  if (decoder_) return decodeIncrementally(wanted);
  if (!format_->info().can.load) return State::Foreign;
  return hasEnded_ ? decodeWhole(wanted) : peekAtHeader();
}

std::optional<IncrementalLoad::State> IncrementalLoad::identify() {
  if (hasEnded_ && held_.size() == 0) throw Error(ErrorCode::Empty, "it is empty; write the picture before closing");
  const ByteSpan head = held_.span().first(std::min(held_.size(), kSniffedBytes));
  const bool isAllIn = hasEnded_ || head.size() == kSniffedBytes;
  const Format* format = forced_ != nullptr ? forced_ : sniffFormat(head);
  const Match match = format != nullptr ? format->sniff(head) : Match::No;
  if (match == Match::No) {
    if (!isAllIn) return State::Hungry;
    if (forced_ == nullptr) return State::Foreign;
    throw Error(ErrorCode::UnsupportedFormat,
                "it is not " + std::string(forced_->info().title) + "; leave the type out to go by content");
  }
  const size_t needed = !format->info().can.incremental ? kContainerReach : match == Match::Yes ? 0 : kSignatureReach;
  if (!isAllIn && head.size() < needed) return State::Hungry;
  format_ = format;
  return std::nullopt;
}

/// Pauses, so that the next step can bring the size wanted.
IncrementalLoad::State IncrementalLoad::announce(Size size) {
  if (size.empty()) throw corruptError("it states no size");
  hasAnnounced_ = true;
  events_.emplace_back(Value::Object{{"type", "size"}, {"width", size.width}, {"height", size.height}});
  return State::Paused;
}

IncrementalLoad::State IncrementalLoad::decodeIncrementally(Size wanted) {
  if (hasEnded_) decoder_->endOfInput();
  const Header* header = decoder_->readHeader();
  if (header == nullptr) return hasEnded_ ? throw truncatedError() : State::Hungry;
  if (!hasAnnounced_) return announce(header->uprightSize());
  if (!sink_) {
    context_.checkSize(header->size);
    sink_.emplace(*header, wanted.empty() ? header->uprightSize() : wanted, events_, context_);
    if (!wanted.empty()) decoder_->setWantedSize(oriented(wanted, header->orientation));
  }
  const bool isDone = decoder_->readRows(*sink_);
  loop_ = header->loop;
  if (isDone) return State::Done;
  if (sink_->wantsPause()) return State::Paused;
  return hasEnded_ ? throw truncatedError() : State::Hungry;
}

IncrementalLoad::State IncrementalLoad::peekAtHeader() {
  constexpr size_t kMostHeld = size_t{1} << 31;
  if (held_.size() > kMostHeld) {
    throw Error(ErrorCode::LimitExceeded, "it must be held whole and is past 2 GB; read it from a file instead");
  }
  if (hasAnnounced_ || held_.size() < nextPeekAt_) return State::Hungry;
  // Ever more rarely, so that a header at the very end costs a few copies and no more.
  nextPeekAt_ = held_.size() + held_.size() / 2;
  try {
    const Size size = format_->sizeFromStart(Source(SharedBytes::copyOf(held_.span())), context_);
    return size.empty() ? State::Hungry : announce(size);
  } catch (const std::exception&) {
    // Whatever is wrong with more than its length is reported when all of it is in.
    return State::Hungry;
  }
}

IncrementalLoad::State IncrementalLoad::decodeWhole(Size wanted) {
  if (!reader_) {
    whole_ = SharedBytes(std::move(held_));
    try {
      reader_ = format_->open(Source(whole_), {}, context_);
    } catch (const Error& error) {
      // A module may leave some of its files to JavaScript, as AVIF does with animations.
      if (error.code() != ErrorCode::UnsupportedFormat) throw;
      return State::Foreign;
    }
  }
  const Header& header = reader_->header();
  if (!hasAnnounced_) return announce(header.uprightSize());
  if (!header.layers.empty() && !header.hasStoredComposite) return State::Foreign;
  context_.checkSize(header.size);
  if (!sink_) sink_.emplace(header, wanted.empty() ? header.uprightSize() : wanted, events_, context_);
  loop_ = header.loop;

  const int frames = std::max(1, static_cast<int>(header.delays.size()));
  for (; nextFrame_ < frames; nextFrame_++) {
    if (sink_->wantsPause()) return State::Paused;
    Frame frame = rgbFrameFrom(*reader_, {nextFrame_, oriented(wanted, header.orientation)}, context_);
    if (frames > 1) frame.layout.delay = header.delays[nextFrame_];
    sink_->addFrame(frame);
  }
  return State::Done;
}

}  // namespace pixmill
