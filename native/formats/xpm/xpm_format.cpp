#include <algorithm>
#include <charconv>
#include <cstring>
#include <unordered_map>
#include <utility>

#include "formats/frame.h"
#include "formats/queued_decoder.h"
#include "formats/registry.h"
#include "formats/xpm/x11_colours.h"

namespace pixmill {
namespace {

constexpr std::string_view kSpace = " \t\r\n";
constexpr std::string_view kPlainSignature = "! XPM2";
constexpr int kLongestKey = 31;
constexpr int kMostColours = 1 << 22;

/// Removes the first word from `text`; empty at the end.
std::string_view takeWord(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(kSpace), text.size()));
  const std::string_view word = text.substr(0, text.find_first_of(kSpace));
  text.remove_prefix(word.size());
  return word;
}

int takeNumber(std::string_view& text) {
  const std::string_view word = takeWord(text);
  int number = 0;
  if (std::from_chars(word.data(), word.data() + word.size(), number).ec != std::errc{} || number <= 0) {
    throw corruptError("its first string does not give the width, height, colours and characters a pixel");
  }
  return number;
}

/// A definition such as "s edge m white c light grey" gives a colour for several kinds of display.
Rgba bestColourIn(std::string_view definition) {
  constexpr std::array<std::string_view, 5> kDisplays{"c", "g", "g4", "m", "s"};
  std::array<std::string, kDisplays.size()> names;
  std::string* name = nullptr;
  for (std::string_view word = takeWord(definition); !word.empty(); word = takeWord(definition)) {
    const auto display = std::ranges::find(kDisplays, word);
    if (display != kDisplays.end() && (name == nullptr || !name->empty())) {
      name = &names[display - kDisplays.begin()];
      name->clear();
    } else if (name != nullptr) {
      name->append(word);
    }
  }
  for (const std::string& candidate : names) {
    if (const std::optional<Rgba> colour = x11Colour(candidate)) return *colour;
  }
  throw corruptError("it has a colour that is neither #RRGGBB nor an X11 name");
}

/// Finds the strings of XPM 3, which is C source, or the lines of XPM 2.
class StringScanner {
 public:
  /// Null while more input is needed. The text lasts until the next call.
  const std::string* next(InputQueue& input) {
    if (state_ == State::Start) {
      if (!input.has(kPlainSignature.size())) return nullptr;
      state_ = textOf(input.pending()).starts_with(kPlainSignature) ? State::Line : State::Code;
    }
    text_.erase(0, std::exchange(given_, 0));
    while (!isComplete(input)) {
      if (state_ == State::Line && input.ended() && !text_.empty()) break;
      if (!input.has(1)) return nullptr;
    }
    given_ = text_.size();
    return &text_;
  }

 private:
  enum class State { Start, Code, Slash, Comment, Star, LineComment, String, Line };

  bool isComplete(InputQueue& input) {
    while (!input.pending().empty()) {
      if (state_ != State::String && state_ != State::Line) {
        state_ = after(static_cast<char>(input.take(1)[0]));
        continue;
      }
      const std::string_view pending = textOf(input.pending());
      const size_t end = pending.find(state_ == State::String ? '"' : '\n');
      text_.append(pending.substr(0, end));
      input.skip(end == std::string_view::npos ? pending.size() : end + 1);
      if (end == std::string_view::npos) return false;
      if (state_ == State::String) state_ = State::Code;
      return true;
    }
    return false;
  }

  State after(char c) const {
    if (state_ == State::LineComment) return c == '\n' ? State::Code : State::LineComment;
    if (state_ == State::Star && c == '/') return State::Code;
    if (state_ == State::Comment || state_ == State::Star) return c == '*' ? State::Star : State::Comment;
    if (state_ == State::Slash && c == '*') return State::Comment;
    if (c == '/') return state_ == State::Slash ? State::LineComment : State::Slash;
    return c == '"' ? State::String : State::Code;
  }

  State state_ = State::Start;
  std::string text_;
  size_t given_ = 0;
};

class XpmDecoder final : public QueuedDecoder {
 public:
  explicit XpmDecoder(Context& context) : QueuedDecoder(context) {}

  uint64_t leastInputSize() const override { return static_cast<uint64_t>(header_.size.area()) * keyLength_; }

 private:
  bool parseHeader() override {
    while (keyLength_ == 0 || coloursLeft_ > 0) {
      const std::string* text = strings_.next(input_);
      if (text == nullptr) return false;
      if (keyLength_ > 0) {
        addColour(*text);
      } else if (!text->starts_with('!')) {
        parseValues(*text);
      }
    }
    header_.indexed = true;
    return true;
  }

  void parseValues(std::string_view text) {
    header_.size = {takeNumber(text), takeNumber(text)};
    coloursLeft_ = takeNumber(text);
    keyLength_ = takeNumber(text);
    context_.checkSize(header_.size);
    if (coloursLeft_ > kMostColours || keyLength_ > kLongestKey) throw corruptError("it states too many colours");
  }

  void addColour(std::string_view text) {
    if (text.size() < keyLength_) throw corruptError("a colour has no definition");
    const Rgba colour = bestColourIn(text.substr(keyLength_));
    colours_[std::string(text.substr(0, keyLength_))] = colour;
    header_.hasAlpha = header_.hasAlpha || colour[3] == 0;
    coloursLeft_--;
  }

  bool decodeRows(RowSink& sink) override {
    for (; y_ < header_.size.height; y_++) {
      const std::string* text = strings_.next(input_);
      if (text == nullptr) return false;
      if (text->size() / keyLength_ < static_cast<size_t>(header_.size.width)) {
        throw input_.ended() && input_.pending().empty() ? truncatedError() : corruptError("a row is too short");
      }
      if (y_ == 0) sink.beginFrame(layoutOf(header_));
      sink.row(y_, pixelsOf(*text));
    }
    sink.endFrame();
    return true;
  }

  ByteSpan pixelsOf(std::string_view text) {
    const size_t channels = layoutOf(header_).channels();
    row_.resize(channels * header_.size.width);
    auto colour = colours_.end();
    for (size_t x = 0; x < static_cast<size_t>(header_.size.width); x++) {
      const std::string_view key = text.substr(x * keyLength_, keyLength_);
      if (colour == colours_.end() || colour->first != key) colour = colours_.find(std::string(key));
      if (colour == colours_.end()) throw corruptError("a pixel has a colour that is not defined");
      std::memcpy(row_.data() + x * channels, colour->second.data(), channels);
    }
    return row_.span();
  }

  StringScanner strings_;
  size_t keyLength_ = 0;
  int coloursLeft_ = 0;
  std::unordered_map<std::string, Rgba> colours_;
  Buffer row_;
  int y_ = 0;
};

class XpmFormat final : public Format {
 public:
  XpmFormat()
      : Format({.name = "xpm",
                .title = "XPM",
                .mimeTypes = {"image/x-xpixmap", "image/x-xpm"},
                .extensions = {"xpm"},
                .signatures = {{0, "/* XPM */"}, {0, kPlainSignature}},
                .holds = {.alpha = true},
                .can = {.load = true, .incremental = true}}) {}

  Match sniff(ByteSpan head) const override {
    if (Format::sniff(head) == Match::Yes) return Match::Yes;
    // Some files put a licence or a blank line first.
    std::string_view text = textOf(head);
    const bool isMarked = text.find("/* XPM */") != std::string_view::npos || text.starts_with("/*XPM*/");
    const std::string_view first = takeWord(text);
    return isMarked && (first.starts_with("/*") || first.starts_with("\xef\xbb\xbf/*")) ? Match::Maybe : Match::No;
  }

  std::unique_ptr<Decoder> beginDecode(const Value& /*options*/, Context& context) const override {
    return std::make_unique<XpmDecoder>(context);
  }
};

const RegisterFormat<XpmFormat> kRegistration;

}  // namespace
}  // namespace pixmill
