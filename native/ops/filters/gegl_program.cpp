// Runs one operation in the `gegl` program. lib/procedures/gegl/program.ts decides which operations and arguments may.
#include <glib/gstdio.h>

#include "core/error.h"
#include "core/file.h"
#include "ops/filters/pixel_rows.h"
#include "ops/operation.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill::filters {
namespace {

struct Free {
  void operator()(char* text) const { g_free(text); }
};
using GlibText = std::unique_ptr<char, Free>;

/// A private folder for the program's input and output.
class Exchange {
 public:
  Exchange() : folder_(g_dir_make_tmp("pixmill-XXXXXX", nullptr)) {
    if (!folder_)
      throw Error(ErrorCode::WriteFailed, "gegl needs a temporary folder; set TMPDIR to one that can be written");
  }
  Exchange(const Exchange&) = delete;
  Exchange& operator=(const Exchange&) = delete;
  ~Exchange() {
    File::remove(input());
    File::remove(output());
    g_rmdir(folder());
  }

  const char* folder() const { return folder_.get(); }
  std::string input() const { return std::string(folder()) + "/in.png"; }
  std::string output() const { return std::string(folder()) + "/out.png"; }

 private:
  GlibText folder_;
};

/// No shell is involved. Gives what the program complained of; it exits with 0 after most mistakes.
std::string complaintOf(std::vector<std::string> words, const char* folder) {
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
  char* messages = nullptr;
  int status = 0;
  const auto flags = static_cast<GSpawnFlags>(G_SPAWN_SEARCH_PATH | G_SPAWN_STDOUT_TO_DEV_NULL);
  if (g_spawn_sync(folder, arguments.data(), nullptr, flags, nullptr, nullptr, nullptr, &messages, &status, nullptr) ==
      0) {
    return "the gegl program did not start; install it";
  }
  const std::string text = GlibText(messages).get();
  for (const char* opening : {"Error: ", "value \""}) {
    const size_t start = text.find(opening);
    if (start != std::string::npos) return text.substr(start, text.find('\n', start) - start);
  }
  return status == 0 ? "" : "the gegl program crashed";
}

VImage runGegl(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const VImage picture = editableInColour(inputs.at(0), context);
  const std::string& name = node.args["operation"].text();
  const Exchange exchange;
  supervised(withAlpha(picture), context)
      .pngsave(exchange.input().c_str(), VImage::option()->set("compression", 0)->set("keep", VIPS_FOREIGN_KEEP_NONE));

  std::vector<std::string> words{"gegl", exchange.input(), "-o", exchange.output(), "--", name};
  for (const Value& setting : node.args["settings"].items()) words.push_back(setting.text());
  // The result may be smaller or larger than the input, or endless. Laid on nothing and cut, it keeps its place.
  words.insert(words.end(), {"svg:dst-over", "aux=[", "gegl:color", "value=transparent", "]", "gegl:crop",
                             "width=" + std::to_string(node.size.width), "height=" + std::to_string(node.size.height),
                             "gegl:convert-format", "format=R'G'B'A float"});
  const std::string complaint = complaintOf(std::move(words), exchange.folder());
  context.checkCancelled();
  if (!complaint.empty()) throw Error(ErrorCode::OperationFailed, name + ": " + complaint);
  if (g_file_test(exchange.output().c_str(), G_FILE_TEST_EXISTS) == 0) {
    throw Error(ErrorCode::OperationFailed,
                name + " gave no picture; it may need a second input, which it cannot have here");
  }

  const VImage stored =
      VImage::pngload(exchange.output().c_str(), VImage::option()->set("access", VIPS_ACCESS_SEQUENTIAL));
  if (sizeOf(stored) != node.size) throw Error(ErrorCode::OperationFailed, name + " gave a picture of another size");
  VImage result = inMemory(
      withDepth(withColourBands(toSrgb(stored, context)), picture.format() == VIPS_FORMAT_UCHAR ? 8 : 16), context);
  if (!hasAlpha(picture) && hasAlpha(result) && result[3].min() == fullScaleOf(result)) result = withoutAlpha(result);
  return withBlob(result, VIPS_META_ICC_NAME, profileOf(picture).span());
}

const RegisterOperation kGegl({"gegl", "operation settings", OperationKind::Gathering, runGegl});

}  // namespace
}  // namespace pixmill::filters
