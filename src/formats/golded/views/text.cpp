#include "text.h"

#include "../nodes.h"
#include "lines.h"
#include "relicfs/tree/notation/notated_text.h"
#include "text_edit.h"

namespace relicfs::golded {
namespace {

class RegistryText final : public NotatedText {
 public:
  explicit RegistryText(Model& model) : model_(model) {}

  NodeId id() const override { return nodeId(Role::text, 0); }
  Undo write(std::string_view bytes, Changes& changes) override { return saveText(model_, bytes, changes); }

 private:
  std::string render() const override { return showRegistry(model_); }
  std::uint64_t edition() const override { return model_.edition(); }

  void screenLines(const NotatedLines& lines) const override {
    if (!lines.hasChildren(topLine)) return;
    for (LineIndex line = 1; line != lines[1].end;)
      line = parseObject(lines, line, Extent::start).type == Type::list ? line + 1 : lines[line].end;
    parseTrailer(lines);
  }

  Model& model_;
};

}  // namespace

ValuePtr makeText(Model& model) { return std::make_shared<RegistryText>(model); }

}  // namespace relicfs::golded
