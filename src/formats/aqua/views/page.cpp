#include "page.h"

#include "../nodes/node_ids.h"
#include "relicfs/tree/page/page.h"
#include "rendering.h"

namespace relicfs::aqua {

ValuePtr makePage(Model& model, std::string name) {
  return makePageFile(
      nodeId(Role::page, top), [&model] { return model.edition(); },
      [&model, name = std::move(name)] { return showLevelledPage(name, showGraph(model)); });
}

}  // namespace relicfs::aqua
