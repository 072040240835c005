#include "picture/profile_file.h"

#include <glib.h>

#include <memory>

#include "core/file.h"
#include "core/target.h"

namespace pixmill {

ProfileFile::ProfileFile(ByteSpan profile) {
  const std::unique_ptr<char, decltype(&g_free)> name(g_uuid_string_random(), g_free);
  path_ = std::string(g_get_tmp_dir()) + "/pixmill-" + name.get() + ".icc";
  Target target(path_);
  target.write(profile);
  target.commit({});
}

ProfileFile::~ProfileFile() { File::remove(path_); }

}  // namespace pixmill
