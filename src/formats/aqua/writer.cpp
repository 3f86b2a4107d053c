#include "writer.h"

#include "encoder.h"
#include "relicfs/tree/error.h"

namespace relicfs::aqua {

std::string write(Model& model, Numbering& numbering, Defining defining) {
  for (const Defining way : {Defining::asRead, Defining::atFirstUse, Defining::atHome}) {
    if (way < defining) continue;
    try {
      std::string file = Encoder(model, numbering, way).run();
      if (way == Defining::atHome && way != defining) {
        model.remarks.emplace_back(
            "defining each shared object at its first use would nest them too deeply, so the file now has "
            "forward references, which the original cannot read");
      }
      return file;
    } catch (const Encoder::Unfit&) {
      continue;
    }
  }
  throw Error(EFBIG, "its values are nested deeper than the limit of {} levels", mostLevels - 1);
}

}  // namespace relicfs::aqua
