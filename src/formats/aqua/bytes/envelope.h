// Reads and checks what stands around a stream's root: the header before it and the checksums after it.
#pragma once

#include <string_view>

#include "../grammar.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/model/format.h"

namespace relicfs::aqua {

// The reader met the end of the file.
class CutShort : public Damaged {
 public:
  CutShort(const std::string& cause, bool inPayload) : Damaged("{}", cause), inPayload_(inPayload) {}

  // Whether that was in the bytes of a blob or a string, rather than among the tokens.
  bool inPayload() const { return inPayload_; }

 private:
  bool inPayload_;
};

// How well the first `headerSize` bytes of a file match.
Match matchHeader(std::string_view start);
// Throws Damaged unless `start`, which stands at `offset`, is a whole header followed by a dictionary.
void checkHeader(std::string_view start, Ref offset);

// These take the bytes from a stream's checked header on.
Layout layoutOf(std::string_view stream);
bool hasCrc(std::string_view stream);
// The bytes of the header and the root, as the header has it.
std::uint32_t declaredLength(std::string_view stream);
// The same with the CRC.
std::uint64_t declaredSize(std::string_view stream);
// Throws Damaged if the stream has a CRC and it is wrong. All of the declared size must be there.
void checkCrc(std::string_view stream, Ref offset);

// Throws Damaged for a file that is shorter than it declares, saying whether it was cut or had its line ends
// converted. `readsToItsEnd` is whether its tokens are in order for as long as they last.
[[noreturn]] void refuseShortFile(std::string_view file, bool readsToItsEnd);

}  // namespace relicfs::aqua
