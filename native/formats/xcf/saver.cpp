#include "formats/xcf/saver.h"

#include <algorithm>
#include <map>
#include <set>
#include "formats/layered/output_layer.h"

#include "core/content_kind.h"
#include "formats/layered/output_layer.h"
#include "formats/xcf/description.h"
#include "formats/xcf/file_writer.h"
#include "formats/xcf/parasites.h"
#include "formats/xcf/reader.h"
#include "formats/xcf/sample_coding.h"
#include "formats/xcf/saved_properties.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill::xcf {
namespace {

using layered::rectOf;

/// A layer of the tree, in the order of the file.
struct Planned {
  const Value* layer;
  /// Null for a layer that the input does not have.
  const Layer* origin;
  Properties properties;

  const Value& operator[](std::string_view key) const { return (*layer)[key]; }
  bool hasNewPixels() const { return (*this)["ref"].isNull() && !(*this)["pixels"].isNull(); }
};

class Saver {
 public:
  Saver(const SaveRequest& request, Target& target, Context& context)
      : request_(request), context_(context), out_(file_, target, context) {
    const auto* reader = dynamic_cast<const XcfReader*>(request.original);
    if (reader == nullptr) return;
    input_ = reader->file();
    file_ = input_->structure;
    profile_ = reader->header().metadata.icc;
  }

  void save() {
    file_.size = checked(rectOf(request_.layers).size());
    planLayers();
    chooseStorage();
    chooseVersion();
    dropWhatNoLongerFits();

    out_.header();
    out_.properties(imageProperties(file_.properties, file_.storage, request_));
    const uint64_t layers = out_.pointers(planned_.size() + 1);
    const uint64_t channels = out_.pointers(file_.channels.size() + 1);
    const uint64_t paths = out_.pointers(file_.version >= kVersionWithPathList ? file_.paths.size() + 1 : 0);
    for (size_t i = 0; i < planned_.size(); i++) {
      out_.pointHere(layers, i);
      writeLayer(planned_[i]);
    }
    for (size_t i = 0; i < file_.channels.size(); i++) {
      out_.pointHere(channels, i);
      copyChannel(file_.channels[i]);
    }
    for (size_t i = 0; i < file_.paths.size(); i++) {
      out_.pointHere(paths, i);
      out_.bytes(textOf(file_.paths[i].span()));
    }
    if (floating_ != nullptr) anchorFloatingSelection();
  }

 private:
  Size checked(Size size) const {
    context_.checkSize(size);
    if (size.width <= kLongestSide && size.height <= kLongestSide)
      return {std::max(1, size.width), std::max(1, size.height)};
    throw Error(ErrorCode::LimitExceeded,
                "XCF holds at most " + std::to_string(kLongestSide) + " pixels a side; scale it down");
  }

  const Layer* originOf(const Value& layer) const {
    return input_ && !layer["origin"].isNull() ? &layerOf(input_->structure, layer["origin"]) : nullptr;
  }

  /// A selection stays floating while it is still just above its layer. Otherwise it is saved as a layer like any
  /// other.
  void findFloating(const Value::Array& layers) {
    for (size_t i = 0; i < layers.size(); i++) {
      findFloating(layers[i]["children"].items());
      const Layer* origin = originOf(layers[i]);
      if (origin == nullptr || origin->floatsOn == 0 || origin->isGroup()) continue;
      const Layer* below = i + 1 < layers.size() ? originOf(layers[i + 1]) : nullptr;
      const bool floatsOnLayer = std::ranges::count(file_.layers, origin->floatsOn, &Layer::position) > 0;
      if (!floatsOnLayer || (below != nullptr && below->position == origin->floatsOn)) floating_ = &layers[i];
    }
  }

  void planLayers() {
    const Value::Array& top = request_.layers["layers"].items();
    const size_t others = file_.channels.size() + file_.paths.size();
    layered::checkTree(request_.layers,
                       {.format = "XCF", .most = kMostItems - std::min(kMostItems, others), .farthest = kLongestSide});
    findFloating(top);
    if (floating_ != nullptr) plan(*floating_, {0});
    planAll(top, {floating_ != nullptr ? 1 : 0});
  }

  void planAll(const Value::Array& layers, std::vector<int32_t> path) {
    for (const Value& layer : layers) {
      if (&layer == floating_) continue;
      plan(layer, path);
      path.push_back(0);
      planAll(layer["children"].items(), path);
      path.pop_back();
      path.back()++;
    }
  }

  void plan(const Value& layer, const std::vector<int32_t>& path) {
    const Layer* origin = originOf(layer);
    Properties properties = layerProperties(layer, origin, path, request_);
    // A tattoo is a layer's identity, which its copies do not share.
    if (!planOrigins_.insert(origin).second) properties.remove({Prop::Tattoo});
    planned_.push_back({&layer, origin, std::move(properties)});
  }

  VImage pictureOf(const Value& item) const { return request_.layerPixels(item["pixels"].integer()); }

  /// The input's colour mode, precision and profile stay wherever the new pixels can be held in them.
  void chooseStorage() {
    Storage& storage = file_.storage;
    const auto lowest = std::find_if(planned_.rbegin(), planned_.rend(), std::mem_fn(&Planned::hasNewPixels));
    if (!input_) storage.compression = Compression::Rle;
    if (lowest == planned_.rend()) return;

    const bool keepsPixels = std::ranges::any_of(planned_, [](const Planned& each) { return !each["ref"].isNull(); });
    const bool staysGrey =
        (!input_ || storage.baseType == BaseType::Grey) && std::ranges::all_of(planned_, [&](auto& each) {
          return !each.hasNewPixels() || isGrey(pictureOf(*each.layer));
        });
    if (storage.baseType == BaseType::Indexed)
      request_.losses->add(ContentKind::DocumentPart, "the palette, since pixels changed; the file is RGB");
    if (storage.sampleBytes() > 2)
      request_.losses->add(ContentKind::DocumentPart, "more than 16 bits of the layers that changed");
    storage.baseType = staysGrey ? BaseType::Grey : BaseType::Rgb;
    copiesLayers_ = input_ && storage.baseType == input_->structure.storage.baseType;
    if (keepsPixels && (copiesLayers_ || input_->structure.storage.baseType == BaseType::Indexed)) return;

    const VImage reference = pictureOf(*lowest->layer);
    const SharedBytes profile = isGrey(reference) == staysGrey ? profileOf(reference) : SharedBytes();
    if (!input_ && reference.format() != VIPS_FORMAT_UCHAR) {
      storage.sampleType = SampleType::U16;
      storage.precision = 250;
    }
    if (std::ranges::equal(profile.span(), profile_.span())) return;
    // A profile describes encoded samples.
    if (storage.isLinear() && !profile.empty()) storage.precision += 50;
    profile_ = profile;
    storeProfile(profile.span(), file_.properties);
  }

  /// The lowest version that holds it all, so that the most programs can open the file.
  void chooseVersion() {
    int needed = file_.version >= kVersionWithPrecision ? 7 : file_.storage.baseType == BaseType::Indexed ? 1 : 0;
    if (file_.storage.sampleBytes() > 1) needed = kVersionWithBigEndianSamples;
    double bytes = 0;
    for (const Planned& each : planned_) {
      const int mode = each.properties.word(Prop::Mode, 0);
      needed = std::max(needed, mode >= 23 ? 10 : mode >= 19 ? 2 : 0);
      if (each.properties.has(Prop::Group)) needed = std::max(needed, each["mask"].isNull() ? 3 : 13);
      bytes += 5.0 * static_cast<double>(rectOf(*each.layer).size().area());
    }
    if (bytes > 0x1p31) needed = std::max(needed, kVersionWithWidePointers);
    if (file_.storage.littleEndian) needed = std::min(needed, kVersionWithWidePointers);
    file_.version = std::max(file_.version, needed);
  }

  void dropWhatNoLongerFits() {
    if (request_.layers["sameCanvas"].flag()) return;
    for (const Drawable& channel : file_.channels) {
      const bool isSelection = channel.properties.has(Prop::Selection);
      request_.losses->add(
          ContentKind::DocumentPart,
          (isSelection ? "the selection" : "channel \"" + channel.name + "\"") + ", since the canvas changed");
    }
    if (!file_.paths.empty()) request_.losses->add(ContentKind::DocumentPart, "paths, since the canvas changed");
    file_.channels.clear();
    file_.paths.clear();
  }

  void writeLayer(Planned& planned) {
    const Value& layer = *planned.layer;
    const bool isCopied = copiesLayers_ && planned.origin != nullptr && !layer["ref"].isNull();
    const Layer* stored = isCopied ? &layerOf(input_->structure, layer["ref"]) : nullptr;
    const VImage picture = isCopied || layer["pixels"].isNull() ? VImage() : inFileColours(pictureOf(layer));
    Drawable drawable{.size = isCopied ? stored->size : checked(rectOf(layer).size()), .isColour = true};
    const int colours = file_.storage.baseType == BaseType::Rgb ? 3 : 1;
    drawable.bands = isCopied ? stored->bands : picture.is_null() ? colours + 1 : picture.bands();
    const bool isIndexed = isCopied ? stored->isIndexed : file_.storage.baseType == BaseType::Indexed;

    const Drawable* disabledMask = disabledMaskOf(planned, drawable.size);
    if (disabledMask == nullptr && layer["mask"].isNull())
      planned.properties.remove({Prop::ApplyMask, Prop::EditMask, Prop::ShowMask});
    if (!layer["mask"].isNull()) planned.properties.setWords(Prop::ApplyMask, {1});
    if (&layer == floating_) planned.properties.set(Prop::FloatingSelection, std::string(file_.pointerBytes(), '\0'));

    if (planned.origin != nullptr) newPositions_.emplace(planned.origin->position, out_.position());
    out_.words({drawable.size.width, drawable.size.height,
                (isIndexed            ? 4
                 : drawable.bands > 2 ? 0
                                      : 2) +
                    1 - drawable.bands % 2});
    out_.string(layer["name"].text());
    const uint64_t lastPayload = out_.properties(planned.properties);
    if (&layer == floating_) floatingPointer_ = lastPayload;

    const bool hasEffects = planned.origin != nullptr && !layer["filters"].items().empty();
    const std::span<const Effect> effects = hasEffects ? planned.origin->effects : std::span<const Effect>();
    const uint64_t pointers = out_.pointers(file_.version >= kVersionWithEffects ? effects.size() + 3 : 2);
    out_.pointHere(pointers);
    isCopied ? out_.copyPixels(input_, *stored) : encode(drawable, picture);
    if (disabledMask != nullptr || !layer["mask"].isNull()) out_.pointHere(pointers, 1);
    if (disabledMask != nullptr) copyChannel(*disabledMask);
    if (!layer["mask"].isNull()) writeMask(planned, drawable.size);
    for (size_t i = 0; i < effects.size(); i++) {
      out_.pointHere(pointers, i + 2);
      copyEffect(effects[i]);
    }
  }

  VImage inFileColours(const VImage& picture) const {
    const VImage converted = toProfile(picture, profile_.span(), context_);
    return file_.storage.baseType == BaseType::Grey ? converted : withColourBands(converted);
  }

  void encode(const Drawable& drawable, const VImage& picture) {
    if (picture.is_null()) return out_.encodePixels(drawable, {});
    const int depth = SampleCoding(file_.storage, drawable).sampleBytes() == 1 ? 8 : 16;
    out_.encodePixels(drawable, samplesOf(withDepth(picture, depth), context_).span());
  }

  const Drawable* disabledMaskOf(const Planned& planned, Size size) const {
    const Layer* origin = planned.origin;
    if (origin == nullptr || !origin->mask || origin->properties.word(Prop::ApplyMask, 1) != 0) return nullptr;
    const bool stillFits = origin->mask->size == size && !planned.hasNewPixels() && planned["mask"].isNull();
    if (!stillFits) request_.losses->add(ContentKind::LayerProperty, "the disabled mask of " + titleOf(*planned.layer));
    return stillFits ? &*origin->mask : nullptr;
  }

  /// In XCF a mask lies exactly on its layer.
  void writeMask(const Planned& planned, Size size) {
    const Value& mask = planned["mask"];
    const Rect layer = rectOf(*planned.layer);
    const Rect own = rectOf(mask);
    if (input_ && !mask["ref"].isNull() && own == layer) return copyChannel(drawableOf(input_->structure, mask["ref"]));

    const bool hadMask = planned.origin != nullptr && planned.origin->mask;
    const Drawable channel{.name = planned["name"].text() + " mask",
                           .size = size,
                           .properties = hadMask ? planned.origin->mask->properties : Properties()};
    writeChannelHeader(channel);
    const VImage amounts = pictureOf(mask)[0];
    const std::vector<double> outside{mask["outside"].number(0) * fullScaleOf(amounts)};
    const VImage beyond = (VImage::black(size.width, size.height) + outside).cast(amounts.format());
    encode(channel, beyond.insert(amounts, own.x - layer.x, own.y - layer.y));
  }

  void writeChannelHeader(const Drawable& channel) {
    out_.words({channel.size.width, channel.size.height});
    out_.string(channel.name);
    out_.properties(channel.properties);
    out_.pointHere(out_.pointers(1));
  }

  void copyChannel(const Drawable& channel) {
    newPositions_.emplace(channel.position, out_.position());
    writeChannelHeader(channel);
    out_.copyPixels(input_, channel);
  }

  void copyEffect(const Effect& effect) {
    for (const std::string& text : {effect.name, effect.icon, effect.operation}) out_.string(text);
    if (file_.version >= kVersionWithOperationVersions) out_.string(effect.operationVersion);
    out_.properties(effect.properties);
    const uint64_t mask = out_.pointers(1);
    if (!effect.mask) return;
    out_.pointHere(mask);
    copyChannel(*effect.mask);
  }

  void anchorFloatingSelection() {
    const auto target = newPositions_.find(originOf(*floating_)->floatsOn);
    if (target == newPositions_.end()) {
      throw Error(ErrorCode::UnsupportedFeature,
                  "its selection floats on a mask or channel that this edit changes; anchor the selection in GIMP");
    }
    out_.point(floatingPointer_, target->second);
  }

  const SaveRequest& request_;
  Context& context_;
  std::shared_ptr<const OpenFile> input_;
  /// Starts as the input's structure, and becomes that of the output, but for the layers.
  Structure file_;
  SharedBytes profile_;
  FileWriter out_;
  std::vector<Planned> planned_;
  std::set<const Layer*> planOrigins_;
  bool copiesLayers_ = true;
  const Value* floating_ = nullptr;
  uint64_t floatingPointer_ = 0;
  /// By position in the input.
  std::map<uint64_t, uint64_t> newPositions_;
};

}  // namespace

void save(const SaveRequest& request, Target& target, Context& context) {
  if (!request.layers.isNull()) return Saver(request, target, context).save();
  VImage picture = request.page(0);
  SaveRequest flat = request;
  flat.layers = layered::treeToSave(request, sizeOf(picture));
  flat.layerPixels = [&](int /*index*/) { return picture; };
  flat.original = nullptr;
  Saver(flat, target, context).save();
}

}  // namespace pixmill::xcf
