#include "checksum.h"

#include <md5.h>

namespace relicfs::aqua {

std::string md5Of(std::string_view bytes) {
  std::string digest(md5Size, '\0');
  MD5_CTX context;
  MD5Init(&context);
  MD5Update(&context, reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size());
  MD5Final(reinterpret_cast<std::uint8_t*>(digest.data()), &context);
  return digest;
}

}  // namespace relicfs::aqua
