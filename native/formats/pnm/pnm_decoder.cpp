#include "formats/pnm/pnm_decoder.h"

#include <algorithm>
#include <charconv>
#include <cstring>
#include <string>
#include <utility>

#include "core/unicode.h"
#include "formats/frame.h"
#include "formats/packed_pixels.h"
#include "formats/queued_decoder.h"

namespace pixmill {
namespace {

constexpr size_t kLongestWord = 256;
constexpr size_t kLongestComments = 65536;

int numberIn(std::string_view word) {
  int number = 0;
  const auto [end, failure] = std::from_chars(word.data(), word.data() + word.size(), number);
  if (failure != std::errc{} || end != word.data() + word.size() || number < 0) {
    throw corruptError("it has something else where a number belongs");
  }
  return number;
}

/// Splits text into words, around white space and comments.
class WordScanner {
 public:
  /// False when the pending input ends first. It consumes the one character that ends the word, and no more.
  bool next(InputQueue& input, size_t longest = kLongestWord) {
    if (std::exchange(isComplete_, false)) word_.clear();
    const ByteSpan pending = input.pending();
    size_t used = 0;
    while (used < pending.size() && !isComplete_) {
      const uint8_t c = pending[used++];
      const bool wasInComment = isInComment_;
      isInComment_ = c == '#' || (isInComment_ && c != '\n' && c != '\r');
      if (wasInComment && comments_.size() < kLongestComments) comments_ += isInComment_ ? static_cast<char>(c) : '\n';
      if (isInComment_) continue;
      if (!isPnmSpace(c)) word_.push_back(static_cast<char>(c));
      isComplete_ = isPnmSpace(c) ? !word_.empty() : word_.size() == longest;
    }
    input.skip(used);
    return isComplete_;
  }

  /// After `next` has failed, as much of a word as there is.
  const std::string& word() const { return word_; }
  /// One a line, without their marks.
  const std::string& comments() const { return comments_; }

 private:
  std::string word_;
  std::string comments_;
  bool isComplete_ = false;
  bool isInComment_ = false;
};

class PnmDecoder final : public QueuedDecoder {
 public:
  explicit PnmDecoder(Context& context) : QueuedDecoder(context) {}

  uint64_t leastInputSize() const override { return (isPlain() ? rowSamples() : rawStride()) * header_.size.height; }

 private:
  bool isPlain() const { return kind_ <= '3'; }
  bool isBitmap() const { return kind_ == '1' || kind_ == '4'; }
  uint64_t rowSamples() const { return static_cast<uint64_t>(header_.size.width) * channels_; }
  uint64_t rawStride() const { return isBitmap() ? (rowSamples() + 7) / 8 : rowSamples() * (header_.depth / 8); }

  bool parseHeader() override {
    if (kind_ == 0) {
      if (!input_.has(2)) return false;
      kind_ = input_.take(2)[1];
      if (kind_ < '1' || kind_ > '7') throw corruptError("it is of no known kind");
      channels_ = kind_ == '3' || kind_ == '6' ? 3 : kind_ == '7' ? 0 : 1;
      largest_ = isBitmap() ? 1 : 0;
    }
    for (bool isComplete = false; !isComplete;) {
      if (!words_.next(input_)) return input_.has(1);
      isComplete = kind_ == '7' ? takeNamedField(words_.word()) : takeField(words_.word());
    }
    if (largest_ < 1 || largest_ > UINT16_MAX) throw corruptError("its largest value is not between 1 and 65535");
    const int colours = isCmyk_ ? 4 : channels_ <= 2 ? 1 : 3;
    if (channels_ != colours && channels_ != colours + 1) throw corruptError("its channels are not those of a picture");
    header_.model = isCmyk_ ? ColourModel::Cmyk : colours == 1 ? ColourModel::Grey : ColourModel::Rgb;
    header_.hasAlpha = channels_ > colours;
    header_.depth = largest_ > UINT8_MAX ? 16 : 8;
    if (std::string text = trimmed(utf8Of(words_.comments())); !text.empty())
      header_.metadata.texts = {{"Comment", std::move(text)}};
    return true;
  }

  // These two return true with the last word of the header.
  bool takeField(const std::string& word) {
    const std::array fields{&header_.size.width, &header_.size.height, &largest_};
    *fields.at(fieldsRead_++) = numberIn(word);
    return fieldsRead_ == (isBitmap() ? 2 : 3);
  }

  bool takeNamedField(const std::string& word) {
    if (namedField_ != nullptr) *namedField_ = numberIn(word);
    namedField_ = word == "WIDTH"    ? &header_.size.width
                  : word == "HEIGHT" ? &header_.size.height
                  : word == "DEPTH"  ? &channels_
                  : word == "MAXVAL" ? &largest_
                                     : nullptr;
    isCmyk_ = isCmyk_ || word.starts_with("CMYK");
    return word == "ENDHDR";
  }

  bool decodeRows(RowSink& sink) override {
    if (row_.size() == 0) {
      row_ = Buffer(layoutOf(header_).rowBytes());
      sink.beginFrame(layoutOf(header_));
    }
    for (; y_ < header_.size.height; y_++) {
      if (!(isPlain() ? readPlainRow() : readRawRow())) return false;
      sink.row(y_, row_.span());
    }
    sink.endFrame();
    return true;
  }

  bool readRawRow() {
    if (!input_.has(rawStride())) return false;
    const ByteSpan raw = input_.take(rawStride());
    if (isBitmap()) {
      Palette inks;
      inks.colours[0].fill(255);
      unpackIndices(raw, 1, header_.size.width, inks, 1, row_.data());
    } else if (largest_ == UINT8_MAX) {
      std::memcpy(row_.data(), raw.data(), raw.size());
    } else if (header_.depth == 8) {
      for (size_t i = 0; i < raw.size(); i++) store(i, raw[i]);
    } else {
      for (size_t i = 0; i < raw.size() / 2; i++) store(i, raw[2 * i] << 8 | raw[2 * i + 1]);
    }
    return true;
  }

  bool readPlainRow() {
    for (; sample_ < rowSamples(); sample_++) {
      if (!words_.next(input_, isBitmap() ? 1 : kLongestWord) && !endsWithWholeNumber()) return input_.has(1);
      const int value = numberIn(words_.word());
      store(sample_, isBitmap() ? static_cast<int>(value == 0) : value);
    }
    sample_ = 0;
    return true;
  }

  /// A file that lacks its last line break is whole if no digit can be missing from its last sample.
  bool endsWithWholeNumber() const {
    const bool isLast = y_ == header_.size.height - 1 && sample_ == rowSamples() - 1;
    if (!isLast || !input_.ended() || words_.word().empty()) return false;
    const int value = numberIn(words_.word());
    return value == 0 || value > largest_ / 10;
  }

  void store(size_t index, int value) {
    const auto largest = static_cast<uint32_t>(largest_);
    const uint32_t white = header_.depth == 8 ? UINT8_MAX : UINT16_MAX;
    const uint32_t clipped = std::min<uint32_t>(value, largest);
    const auto scaled = static_cast<uint16_t>(largest == white ? clipped : (clipped * white + largest / 2) / largest);
    if (header_.depth == 8) {
      row_.data()[index] = static_cast<uint8_t>(scaled);
    } else {
      std::memcpy(row_.data() + 2 * index, &scaled, 2);
    }
  }

  WordScanner words_;
  /// The digit after the P.
  uint8_t kind_ = 0;
  int fieldsRead_ = 0;
  int* namedField_ = nullptr;
  int channels_ = 0;
  int largest_ = 0;
  bool isCmyk_ = false;
  Buffer row_;
  size_t sample_ = 0;
  int y_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> newPnmDecoder(Context& context) { return std::make_unique<PnmDecoder>(context); }

}  // namespace pixmill
