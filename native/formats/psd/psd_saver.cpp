#include "formats/psd/psd_saver.h"

#include "core/thread_pool.h"
#include "formats/layered/embedded_picture.h"
#include "formats/psd/channel_encoder.h"
#include "formats/psd/channel_rows.h"
#include "formats/psd/file_writer.h"
#include "formats/psd/mask.h"
#include "formats/psd/pixels.h"
#include "formats/psd/resource_plan.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill::psd {
namespace {

using layered::anyLayer;
using layered::rectOf;

constexpr int kLongestPsdSide = 30'000;
constexpr int kLongestPsbSide = 300'000;

int longerSideOf(Size size) { return std::max(size.width, size.height); }
bool isSame(const SharedBytes& a, const SharedBytes& b) { return std::ranges::equal(a.span(), b.span()); }

/// Whether something shows that only Photoshop can draw, and so is missing from a flat picture made here.
bool showsUnrendered(const Value& layers) {
  return std::ranges::any_of(layers.items(), [](const Value& layer) {
    const bool hasOwn = !layer["origin"].isNull() && !layer["unrendered"].items().empty();
    return layer["visible"].flag(true) && (hasOwn || showsUnrendered(layer["children"]));
  });
}

class Saver {
 public:
  Saver(const SaveRequest& request, Context& context)
      : request_(request),
        context_(context),
        losses_(request),
        original_(request.layers.isNull() ? nullptr : dynamic_cast<const PsdReader*>(request.original)),
        file_(original_ != nullptr ? original_->file().source : Source(SharedBytes())) {}

  void save(Target& target) {
    if (original_ == nullptr && request_.original != nullptr && request_.original->header().layers.size() > 1) {
      losses_.report("the layers (edit-layers keeps them)");
    }
    layered::checkTree(request_.layers, {.format = "a Photoshop file", .most = INT16_MAX, .placesOfGroup = 2});
    tree_ = layered::treeToSave(request_, request_.layers.isNull() ? sizeOf(flat()) : Size{});
    file_.size = rectOf(tree_).size();
    samePicture_ = isSamePicture();
    const bool keepsSpace = samePicture_ || canKeepSpace();
    keepsSpace ? keepSpace() : chooseSpace();
    planRecords(keepsSpace);
    planChannels(keepsSpace);
    if (original_ != nullptr) {
      file_.globalMask = stored().globalMask;
      file_.blocks = stored().blocks;
    }

    const PixelSupply pixels{[&](size_t index) { return channelsOf(planned_[index]); }, [&] { return merged(); }};
    const bool wantsLarge = request_.options["large"].flag(original_ != nullptr && stored().large);
    file_.large = wantsLarge || isPastPsd();
    if (!writeFile(file_, pixels, target, context_)) {
      file_.large = true;
      writeFile(file_, pixels, target, context_);
    }
    if (file_.large && !wantsLarge) context_.warn("it is too large for PSD, and was written as PSB; name it .psb");
  }

 private:
  const File& stored() const { return original_->file(); }
  const Value& layers() const { return tree_["layers"]; }
  bool sameCanvas() const { return original_ != nullptr && tree_["sameCanvas"].flag() && file_.size == stored().size; }

  const VImage& flat() {
    if (flat_.is_null()) flat_ = request_.page(0);
    return flat_;
  }

  /// The flat picture, to be read more than once.
  const VImage& heldFlat() {
    if (!std::exchange(isFlatHeld_, true)) flat_ = inMemory(flat(), context_);
    return flat_;
  }

  bool isPastPsd() const {
    int longest = longerSideOf(file_.size);
    for (const PlannedRecord& layer : planned_) longest = std::max(longest, longerSideOf(layer.record.bounds.size()));
    if (longest <= kLongestPsbSide) return longest > kLongestPsdSide;
    throw Error(ErrorCode::LimitExceeded, "a Photoshop file is at most 300,000 pixels on a side; scale it down");
  }

  /// A document without layers is opened as one layer of this name, and is written back without it.
  bool isStillFlat() const {
    if (original_ == nullptr || !original_->header().layers.empty() || layers().items().size() != 1) return false;
    const Value& only = layers().items()[0];
    return only["name"].text() == "Image" && !layered::isGroup(only) && only["visible"].flag() &&
           only["tag"].isNull() && only["mask"].isNull() && only["opacity"].number(1) == 1 &&
           rectOf(only) == rectOf(tree_);
  }

  bool isSamePicture() {
    if (!sameCanvas()) return false;
    if (!isStillFlat()) return layered::looksAsStored(layers(), original_->header().layers);
    const VImage before = original_->load({}, context_);
    return isSame(profileOf(before), profileOf(flat())) &&
           isSame(samplesOf(before, context_), samplesOf(heldFlat(), context_));
  }

  bool canKeepSpace() {
    if (original_ == nullptr) return false;
    const Mode mode = stored().mode;
    if (mode == Mode::Bitmap || mode == Mode::Indexed || mode == Mode::Multichannel) return false;
    const auto hasAny = [&](bool unedited) {
      return anyLayer(
          layers(), [&](const Value& layer) { return !layer["pixels"].isNull() && layer["ref"].isNull() != unedited; });
    };
    const ColourSpace& space = original_->space();
    if (!hasAny(false)) return true;
    if (hasAny(true)) return space.bands() > 1 || isGrey(flat());
    return colourBandsOf(flat()) == space.bands() && isSame(profileOf(flat()), space.profile());
  }

  void keepSpace() {
    space_ = original_->space();
    file_.mode = stored().mode;
    file_.depth = stored().depth;
    file_.modeData = stored().modeData;
  }

  void chooseSpace() {
    file_.mode = isGrey(flat()) ? Mode::Grey : isCmyk(flat()) ? Mode::Cmyk : Mode::Rgb;
    // The flat picture says nothing of hidden layers.
    const auto hasColour = [&](const Value& layer) { return !layer["pixels"].isNull() && !isGrey(pixelsOf(layer)); };
    const bool widens = file_.mode == Mode::Grey && anyLayer(layers(), hasColour);
    if (widens) file_.mode = Mode::Rgb;
    file_.depth = flat().format() != VIPS_FORMAT_UCHAR || (original_ != nullptr && stored().depth > 8) ? 16 : 8;
    space_ = ColourSpace(file_.mode, file_.depth, widens ? SharedBytes() : profileOf(flat()));
    if (original_ != nullptr && (stored().mode != file_.mode || stored().depth > file_.depth)) {
      losses_.report("the document's colour mode and depth");
    }
  }

  void planRecords(bool keepsSpace) {
    const bool isFlat = request_.layers.isNull() || isStillFlat();
    if (isFlat && (samePicture_ || !hasAlpha(flat()))) return;
    if (request_.layers.isNull()) heldFlat();
    const bool sameDepth = original_ != nullptr && stored().depth == file_.depth;
    planned_ = planLayers(layers(), {original_, file_.size, space_.channels(), keepsSpace, sameDepth}, losses_);
    for (const PlannedRecord& layer : planned_) file_.records.push_back(layer.record);
  }

  /// Saved selections and spot inks follow the colours and transparency of the flat picture.
  void planChannels(bool keepsSpace) {
    const bool hadTransparency = original_ != nullptr && hasMergedAlpha(stored(), original_->space());
    const int others =
        original_ == nullptr ? 0 : stored().channelCount - original_->space().channels() - (hadTransparency ? 1 : 0);
    const bool keepsOthers = samePicture_ || (others > 0 && sameCanvas() && stored().depth == file_.depth);
    if (others > 0 && !keepsOthers) losses_.report("the saved selections and spot channels");
    otherChannels_ = keepsOthers ? others : 0;
    hasTransparency_ = keepsOthers ? hadTransparency : hasAlpha(flat());
    file_.declaresTransparency = samePicture_ ? stored().declaresTransparency : hasTransparency_;
    file_.channelCount = space_.channels() + (hasTransparency_ ? 1 : 0) + otherChannels_;

    const auto showsThrough = [&] {
      return hasAlpha(flat()) && heldFlat()[flat().bands() - 1].min() < fullScaleOf(flat());
    };
    const bool isComplete = samePicture_ || (!showsUnrendered(layers()) && (hasTransparency_ || !showsThrough()));
    if (!samePicture_ && showsUnrendered(layers())) {
      context_.warn("its flat preview lacks what cannot be rendered, until Photoshop saves it again");
    }
    file_.resources = planResources({.original = original_ != nullptr ? &stored() : nullptr,
                                     .sameCanvas = sameCanvas(),
                                     .samePicture = samePicture_,
                                     .sameChannels = keepsOthers,
                                     .sameSpace = keepsSpace,
                                     .profile = space_.profile(),
                                     .hasTransparency = hasTransparency_,
                                     .isPictureComplete = isComplete},
                                    planned_, request_.metadata, losses_);
  }

  VImage pixelsOf(const Value& placed) {
    const int index = placed["pixels"].integer();
    return index == layered::kFlatPicture ? flat() : request_.layerPixels(index);
  }

  SharedBytes copied(const Extent& data, uint64_t rowCount) const {
    if (data.length <= 2) return SharedBytes(Buffer::zeroed(2));
    SharedBytes bytes = stored().source.slice(data.offset, data.length);
    return stored().large == file_.large ? bytes
                                         : SharedBytes(withOtherRowLengths(bytes.span(), rowCount, file_.large));
  }

  ChannelSamples maskOf(const PlannedRecord& planned) {
    const VImage mask = pixelsOf(*planned.mask);
    const double outside = (*planned.mask)["outside"].number(0) * fullScaleOf(mask);
    return maskPlaneOf(layered::seenThrough(mask, rectOf(*planned.mask), planned.maskBounds, outside), file_.depth,
                       context_);
  }

  std::vector<SharedBytes> channelsOf(const PlannedRecord& planned) {
    const Record& record = planned.record;
    std::vector<ChannelSamples> colours;
    if (planned.pixels != nullptr) colours = planesOf(pixelsOf(*planned.pixels), space_, Alpha::With, context_);
    ChannelSamples mask = planned.mask != nullptr ? maskOf(planned) : ChannelSamples{};

    std::vector<SharedBytes> channels(record.channels.size());
    parallelFor(static_cast<int>(channels.size()), [&](int index) {
      const auto& [id, data] = record.channels[index];
      if (id >= Channel::kAlpha ? planned.pixels == nullptr : planned.mask == nullptr) {
        channels[index] = copied(data, boundsOfChannel(record, id).height);
        return;
      }
      ChannelSamples& samples = id >= 0 ? colours[id] : id == Channel::kAlpha ? colours.back() : mask;
      channels[index] = SharedBytes(packedChannel(std::move(samples), file_.large));
    });
    return channels;
  }

  SharedBytes merged() {
    const uint64_t rowCount = static_cast<uint64_t>(file_.size.height) * file_.channelCount;
    if (samePicture_) return copied(stored().merged, rowCount);
    // Should the file turn out too large for PSD, the picture is needed again.
    std::vector<ChannelSamples> planes =
        planesOf(heldFlat(), space_, hasTransparency_ ? Alpha::Matted : Alpha::Without, context_);
    if (otherChannels_ > 0) {
      const std::vector<ChannelRows> old = ChannelRows::ofMerged(stored());
      for (const ChannelRows& channel : std::span(old).last(otherChannels_)) {
        planes.push_back({Buffer(channel.rowBytes() * file_.size.height), file_.size, file_.depth});
        channel.read(0, file_.size.height, planes.back().samples.data());
      }
    }
    return SharedBytes(packedMerged(planes, file_.large));
  }

  const SaveRequest& request_;
  Context& context_;
  layered::Losses losses_;
  const PsdReader* original_;
  File file_;
  Value tree_;
  VImage flat_;
  bool isFlatHeld_ = false;
  /// The stored flat picture, which shows effects and adjustments too, is still right.
  bool samePicture_ = false;
  ColourSpace space_{Mode::Rgb, 8, {}};
  std::vector<PlannedRecord> planned_;
  bool hasTransparency_ = false;
  int otherChannels_ = 0;
};

}  // namespace

void save(const SaveRequest& request, Target& target, Context& context) { Saver(request, context).save(target); }

}  // namespace pixmill::psd
