#include "picture/profile_file.h"

#include <glib.h>

#include <random>

#include "core/file.h"
#include "core/target.h"

namespace pixmill {

ProfileFile::ProfileFile(ByteSpan profile) {
  std::random_device random;
  path_ = std::string(g_get_tmp_dir()) + "/pixmill-" + std::to_string(random()) + std::to_string(random()) + ".icc";
  Target target(path_);
  target.write(profile);
  target.commit({});
}

ProfileFile::~ProfileFile() { File::remove(path_); }

}  // namespace pixmill
