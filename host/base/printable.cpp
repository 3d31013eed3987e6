#include "mbrx/base/printable.hpp"

namespace mbrx {

std::string printable(std::string_view text) {
  std::string result;
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    if (result.ends_with('\xC2') && byte >= 0x80 && byte < 0xA0) {  // U+0080 to U+009F
      result.back() = ' ';
    } else {
      result += byte < ' ' || byte == 0x7F ? ' ' : letter;
    }
  }
  return result;
}

}  // namespace mbrx
