#include "formats/jpeg/libjpeg.h"

#include <jerror.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "formats/jpeg/warnings.h"

namespace pixmill::jpeg {
namespace {

constexpr size_t kChunkSize = size_t{128} << 10;
/// Given 512 bytes or more, libjpeg-turbo takes a shortcut that passes over impossible codes in silence.
constexpr size_t kBytesAtOnce = 500;
constexpr std::array<JOCTET, 2> kEndMarker{0xff, JPEG_EOI};

std::array<char, JMSG_LENGTH_MAX> messageOf(j_common_ptr info) {
  std::array<char, JMSG_LENGTH_MAX> text{};
  info->err->format_message(info, text.data());
  return text;
}

}  // namespace

Libjpeg::Libjpeg() {
  jpeg_std_error(&errors_);
  errors_.error_exit = [](j_common_ptr info) {
    auto& self = ownerOf<Libjpeg>(info);
    self.shielded([&] {
      if (info->err->msg_code == JERR_OUT_OF_MEMORY) throw std::bad_alloc();
      throw self.errorFor(info->err->msg_code, messageOf(info).data());
    });
  };
  errors_.emit_message = [](j_common_ptr info, int level) {
    auto& self = ownerOf<Libjpeg>(info);
    if (level < 0) self.shielded([&] { self.onWarning(info->err->msg_code, messageOf(info).data()); });
  };
}

Decompressor::Decompressor(const Source& source, Context& context) : Decompressor(context) {
  source_ = source;
  hasAllInput_ = true;
}

Decompressor::Decompressor(Context& context) : context_(context) {
  info_.err = errorManager();
  info_.client_data = static_cast<Libjpeg*>(this);
  run([&] { jpeg_create_decompress(&info_); });
  input_.init_source = input_.term_source = [](j_decompress_ptr) {};
  input_.resync_to_restart = jpeg_resync_to_restart;
  input_.fill_input_buffer = [](j_decompress_ptr info) -> boolean {
    auto& self = ownerOf<Decompressor>(info);
    bool filled = false;
    self.shielded([&] { filled = self.fill(); });
    return filled ? TRUE : FALSE;
  };
  input_.skip_input_data = [](j_decompress_ptr info, long count) {
    if (count > 0) ownerOf<Decompressor>(info).skip(count);
  };
  progress_.progress_monitor = [](j_common_ptr info) {
    auto& self = ownerOf<Decompressor>(info);
    self.shielded([&] { self.checkProgress(); });
  };
  info_.src = &input_;
  info_.progress = &progress_;
}

Decompressor::~Decompressor() { jpeg_destroy_decompress(&info_); }

void Decompressor::append(ByteSpan bytes) {
  const size_t skipped = std::min(bytesToSkip_, bytes.size());
  bytesToSkip_ -= skipped;
  const size_t unread = input_.bytes_in_buffer;
  // Moving the unread bytes only once they are the smaller part keeps appending linear.
  if (unread <= buffer_.size() / 2) {
    if (unread > 0) std::memmove(buffer_.data(), input_.next_input_byte, unread);
    buffer_.resize(unread);
  }
  buffer_.append(bytes.subspan(skipped));
  input_.bytes_in_buffer = unread + bytes.size() - skipped;
  input_.next_input_byte = buffer_.data() + buffer_.size() - input_.bytes_in_buffer;
}

ByteSpan Decompressor::nextOfSource() {
  if (!source_) return {};
  position_ += std::exchange(bytesToSkip_, 0);
  if (position_ >= bufferEnd_) {
    buffer_.resize(kChunkSize);
    buffer_.resize(source_->read(position_, buffer_.span()));
    bufferEnd_ = position_ + buffer_.size();
  }
  const ByteSpan rest = buffer_.span().last(bufferEnd_ - position_);
  const ByteSpan next = rest.first(std::min(rest.size(), kBytesAtOnce));
  position_ += next.size();
  return next;
}

bool Decompressor::fill() {
  if (!hasAllInput_) return false;
  ByteSpan bytes = nextOfSource();
  if (bytes.empty()) {
    // Whether pixels are missing or only this marker shows in what libjpeg does next.
    if (passedEnd_) throw truncatedError();
    passedEnd_ = true;
    bytes = kEndMarker;
  }
  input_.next_input_byte = bytes.data();
  input_.bytes_in_buffer = bytes.size();
  return true;
}

void Decompressor::skip(size_t count) {
  const size_t buffered = std::min(count, input_.bytes_in_buffer);
  input_.next_input_byte += buffered;
  input_.bytes_in_buffer -= buffered;
  bytesToSkip_ += count - buffered;
}

bool Decompressor::readHeader() {
  return run([&] { return jpeg_read_header(&info_, TRUE); }) != JPEG_SUSPENDED;
}

void Decompressor::checkMatches(const Frame& frame) {
  if (info_.num_components == 1) {
    // Sampling factors mean nothing for a lone component, but libjpeg would size its strips by them.
    info_.max_h_samp_factor = info_.max_v_samp_factor = 1;
    info_.comp_info->h_samp_factor = info_.comp_info->v_samp_factor = 1;
    info_.total_iMCU_rows = info_.comp_info->height_in_blocks;
  }
  const auto isSampledAlike = [](const Component& ours, const jpeg_component_info& theirs) {
    return ours.across == theirs.h_samp_factor && ours.down == theirs.v_samp_factor;
  };
  if (frame.size != Size{static_cast<int>(info_.image_width), static_cast<int>(info_.image_height)} ||
      !std::ranges::equal(frame.components, std::span(info_.comp_info, info_.num_components), isSampledAlike)) {
    throw corruptError("the frame header is ambiguous");
  }
}

void Decompressor::checkProgress() const {
  context_.checkCancelled();
  if (info_.input_scan_number <= kMostScans) return;
  throw Error(ErrorCode::LimitExceeded,
              "it has more than " + std::to_string(kMostScans) + " scans; save it again with another program");
}

void Decompressor::checkScansComplete() {
  for (int index = 0; index < info_.num_components; index++) {
    if (info_.comp_info[index].quant_table == nullptr) throw errorFor(0, "a colour channel is missing");
    if (!passedEnd_ || info_.coef_bits == nullptr) continue;
    if (std::ranges::any_of(info_.coef_bits[index], [](int missingBits) { return missingBits != 0; })) {
      throw truncatedError();
    }
  }
  // An arithmetic decoder cannot tell the end of its data from a cut.
  if (passedEnd_ && info_.arith_code != FALSE) throw truncatedError();
  if (passedEnd_) context_.warn(kNoEndMarkerWarning);
}

Error Decompressor::errorFor(int code, const char* text) const {
  if (passedEnd_) return truncatedError();
  if (code == JERR_IMAGE_TOO_BIG || code == JERR_FRACT_SAMPLE_NOTIMPL || code == JERR_ARITH_NOTIMPL) {
    return {ErrorCode::UnsupportedFeature,
            "this kind of JPEG cannot be read (" + std::string(text) + "); save it again with another program"};
  }
  return corruptError(text);
}

void Decompressor::onWarning(int code, const char* text) {
  switch (code) {
    case JWRN_HIT_MARKER:
    case JWRN_MUST_RESYNC: throw errorFor(code, "part of the pixel data is missing");
    case JWRN_HUFF_BAD_CODE:
    case JWRN_ARITH_BAD_CODE: throw errorFor(code, "the pixel data holds an impossible code");
    case JWRN_EXTRANEOUS_DATA: context_.warn(kStrayBytesWarning); break;
    case JWRN_NOT_SEQUENTIAL: context_.warn(kScanParametersWarning); break;
    default: context_.warn("a harmless fault in the JPEG data was passed over: " + std::string(text));
  }
}

Compressor::Compressor(Target& target) : target_(target), buffer_(kChunkSize) {
  info_.err = errorManager();
  info_.client_data = static_cast<Libjpeg*>(this);
  run([&] { jpeg_create_compress(&info_); });
  output_.init_destination = [](j_compress_ptr info) { ownerOf<Compressor>(info).flush(0); };
  output_.empty_output_buffer = [](j_compress_ptr info) -> boolean {
    ownerOf<Compressor>(info).flush(kChunkSize);
    return TRUE;
  };
  output_.term_destination = [](j_compress_ptr info) {
    ownerOf<Compressor>(info).flush(kChunkSize - info->dest->free_in_buffer);
  };
  info_.dest = &output_;
}

Compressor::~Compressor() { jpeg_destroy_compress(&info_); }

void Compressor::flush(size_t length) {
  if (length > 0)
    shielded([&] { target_.write(buffer_.span().first(length).subspan(std::exchange(bytesToLeaveOut_, 0))); });
  output_.next_output_byte = buffer_.data();
  output_.free_in_buffer = kChunkSize;
}

Error Compressor::errorFor(int /*code*/, const char* text) const {
  return {ErrorCode::OperationFailed, "the JPEG encoder failed: " + std::string(text)};
}

StripRows::StripRows(std::span<Plane> strip) {
  for (size_t index = 0; index < strip.size(); index++) {
    for (int y = 0; y < strip[index].size().height; y++) rows_[index][y] = strip[index].row(y);
    planes_[index] = rows_[index].data();
  }
}

J_COLOR_SPACE colourSpaceOf(Colours colours) {
  switch (colours) {
    case Colours::Grey: return JCS_GRAYSCALE;
    case Colours::YCbCr: return JCS_YCbCr;
    case Colours::Rgb: return JCS_RGB;
    case Colours::Cmyk: return JCS_CMYK;
    case Colours::Ycck: break;
  }
  return JCS_YCCK;
}

}  // namespace pixmill::jpeg
