#include "formats/xcf/parasites.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/byte_writer.h"
#include "formats/xcf/tag_list.h"
#include "metadata/exif.h"
#include "metadata/icc.h"

namespace pixmill::xcf {
namespace {

constexpr std::string_view kProfile = "icc-profile";
constexpr std::string_view kTagList = "gimp-image-metadata";
// GIMP 2.8 kept EXIF and XMP whole, in these two. Later versions still read them.
constexpr std::string_view kExif = "exif-data";
constexpr std::string_view kExifPrefix{"Exif\0\0", 6};
constexpr std::string_view kXmp = "gimp-metadata";
constexpr std::string_view kXmpPrefix = "GIMP_XMP_1";

struct Parasite {
  std::string name;
  int32_t flags = 1;
  std::string data;
};

/// A damaged list ends where the damage starts.
std::vector<Parasite> parasitesOf(const Properties& properties) {
  std::vector<Parasite> parasites;
  for (const Property& property : properties.items) {
    if (property.type != Prop::Parasites) continue;
    try {
      for (ByteReader reader = property.reader(); reader.remaining() > 0;) {
        Parasite parasite{readString(reader), reader.i32()};
        parasite.data = reader.text(reader.u32());
        if (!parasite.name.empty()) parasites.push_back(std::move(parasite));
      }
    } catch (const Error&) {
      continue;
    }
  }
  return parasites;
}

std::string_view dataOf(const std::vector<Parasite>& parasites, std::string_view name) {
  const auto found = std::ranges::find(parasites, name, &Parasite::name);
  return found == parasites.end() ? std::string_view() : found->data;
}

/// No data removes the parasite.
void setParasite(Properties& properties, std::string_view name, std::string_view data) {
  std::vector<Parasite> parasites = parasitesOf(properties);
  if (dataOf(parasites, name) == data) return;
  std::erase_if(parasites, [&](const Parasite& parasite) { return parasite.name == name; });
  if (!data.empty()) parasites.push_back({std::string(name), 1, std::string(data)});
  std::string payload;
  for (const Parasite& each : parasites) {
    payload += storedString(each.name) + storedWords({each.flags, static_cast<int32_t>(each.data.size())}) + each.data;
  }
  properties.set(Prop::Parasites, std::move(payload));
}

/// The profile with the sRGB curve in place of its own, as the decoder applies that curve to linear samples.
SharedBytes withSrgbCurve(ByteSpan profile) {
  constexpr size_t kTagTable = 128;
  constexpr size_t kChecksum = 84;
  if (profileSpaceOf(profile).empty() || profile.size() < kTagTable + 4) return {};
  ByteWriter patched;
  patched.bytes(profile);
  patched.zeros((4 - profile.size() % 4) % 4);
  const size_t curve = patched.size();
  patched.text(std::string_view("para\0\0\0\0\0\3\0\0", 12));
  for (const double term : {2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045}) patched.u32(std::lround(term * 65536));

  ByteReader tags(profile.subspan(kTagTable));
  for (uint32_t count = tags.u32(); count > 0 && tags.remaining() >= 12; count--) {
    const size_t entry = kTagTable + tags.position();
    if (tags.text(12).substr(1, 3) != "TRC") continue;
    patched.patch(entry + 4, curve, 4);
    patched.patch(entry + 8, patched.size() - curve, 4);
  }
  patched.patch(0, patched.size(), 4);
  for (const size_t half : {kChecksum, kChecksum + 8}) patched.patch(half, 0, 8);
  return SharedBytes(patched.take());
}

SharedBytes copyOf(std::string_view text) { return SharedBytes::copyOf(bytesOf(text)); }

std::string prefixed(std::string_view prefix, const SharedBytes& block) {
  return block.empty() ? "" : std::string(prefix).append(textOf(block.span()));
}

}  // namespace

Metadata metadataOf(const Structure& structure) {
  const std::vector<Parasite> parasites = parasitesOf(structure.properties);
  Metadata metadata;
  metadata.xDensity = std::max(0.0F, structure.properties.real(Prop::Resolution, 0, 0));
  metadata.yDensity = std::max(0.0F, structure.properties.real(Prop::Resolution, 0, 1));
  const std::string_view profile = dataOf(parasites, kProfile);
  metadata.icc = structure.storage.isLinear() ? withSrgbCurve(bytesOf(profile)) : copyOf(profile);
  metadata.exif = withoutExifPrefix(copyOf(dataOf(parasites, kExif)));
  const std::string_view xmp = dataOf(parasites, kXmp);
  metadata.xmp = xmp.starts_with(kXmpPrefix) ? copyOf(xmp.substr(kXmpPrefix.size()))
                                             : copyOf(xmpFromTagList(dataOf(parasites, kTagList)));
  return metadata;
}

std::string textSettingsOf(const Layer& layer) {
  return std::string(dataOf(parasitesOf(layer.properties), "gimp-text-layer"));
}

void storeMetadata(const Metadata& metadata, MetadataPolicy policy, Properties& properties) {
  const auto bitsOf = [](double density) { return std::bit_cast<int32_t>(static_cast<float>(density)); };
  if (metadata.xDensity > 0 && metadata.yDensity > 0) {
    properties.setWords(Prop::Resolution, {bitsOf(metadata.xDensity), bitsOf(metadata.yDensity)});
  }
  const std::vector<Parasite> parasites = parasitesOf(properties);
  const std::string_view tagList = dataOf(parasites, kTagList);
  setParasite(properties, kExif, prefixed(kExifPrefix, metadata.exif));
  // GIMP reads a packet over its tag list, so one is needed only where it says something else.
  const bool isOnlyTheList = dataOf(parasites, kXmp).empty() && textOf(metadata.xmp.span()) == xmpFromTagList(tagList);
  if (!isOnlyTheList) setParasite(properties, kXmp, prefixed(kXmpPrefix, metadata.xmp));
  if (policy == MetadataPolicy::All) return;
  setParasite(properties, kTagList, filteredTagList(tagList, policy));
  if (policy != MetadataPolicy::NoLocation) setParasite(properties, "gimp-comment", "");
}

void storeProfile(ByteSpan profile, Properties& properties) {
  setParasite(properties, kProfile, textOf(profile));
  setParasite(properties, "icc-profile-name", "");
}

}  // namespace pixmill::xcf
