#include "writer.h"

#include "encoder.h"
#include "relicfs/tree/model/error.h"

namespace relicfs::aqua {

std::string Writer::write(const Model& model, Defining defining) {
  for (const Defining way : {Defining::asRead, Defining::atFirstUse, Defining::atHome}) {
    if (way < defining) continue;
    try {
      std::string file = Encoder(model, numbering_, way).run();
      if (way == Defining::atHome && way != defining) wentForward_ = true;
      return file;
    } catch (const Encoder::Unfit&) {
      continue;
    }
  }
  throw Error(EFBIG, "its values are nested deeper than the limit of {} levels", mostLevels - 1);
}

std::optional<std::string> Writer::takeRemark() {
  if (!wentForward_.exchange(false)) return std::nullopt;
  return "defining each shared object at its first use would nest them too deeply, so the file now has "
         "forward references, which the original cannot read";
}

}  // namespace relicfs::aqua
