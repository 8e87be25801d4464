// The stored files of 1.1, and a folder in which to run the program on copies of them and of 1.0's.
#pragma once

#include "v1_0_files.hpp"
#include "v1_1_pins.hpp"

namespace v1_1 {

inline Path stored(const Text& name = {}) { return Path(VIRGA_SOURCE_DIR) / "tests/compat/v1.1" / name; }

struct Folder : v1_0::Folder {
  Folder() {
    using std::filesystem::copy_options;
    std::filesystem::copy(stored(), *this / "", copy_options::recursive | copy_options::skip_existing);
  }
};

}  // namespace v1_1
