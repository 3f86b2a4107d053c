#include "text.h"

#include <map>

#include "../nodes/node_ids.h"
#include "../spelling.h"
#include "relicfs/tree/notation/notated_text.h"
#include "relicfs/tree/text/text.h"
#include "rendering.h"
#include "text_edit.h"

namespace relicfs::aqua {
namespace {

class GraphText final : public NotatedText {
 public:
  explicit GraphText(Model& model) : model_(model) {}

  NodeId id() const override { return nodeId(Role::text, top); }
  Undo write(std::string_view bytes, Changes& changes) override { return saveText(model_, bytes, changes); }

 private:
  std::string render() const override { return showGraph(model_); }
  std::uint64_t edition() const override { return model_.edition(); }

  void screenLines(const NotatedLines& lines) const override {
    std::optional<std::string> old;
    screenFolder(lines, topLine, true, model_.dialectOf(top), old);
  }

  // NotatedLines limits the depth.
  void screenFolder(const NotatedLines& lines, LineIndex folder, bool isKeyed, Dialect dialect,
                    std::optional<std::string>& old) const {
    std::map<KeyUse, LineIndex> keys;
    for (const LineIndex line : lines.childrenOf(folder)) {
      const Statement statement = parseStatement(lines, line, isKeyed);
      const Type type = statement.value.type;
      lines.at(line, [&] {
        if (statement.key && !keys.emplace(*statement.key, line).second)
          refuseTakenKey(*statement.key, lines[keys.at(*statement.key)].number);
        if (statement.part == Statement::Part::home) screenValue(statement.value, dialect, old);
      });
      if (!statement.holdsEntries()) continue;
      // Which nested stream it is will only be known from the whole text.
      screenFolder(lines, line, hasKeys(type), type == Type::stream ? Dialect{.features = ~0U} : dialect,
                   old);
    }
  }

  // A value that could not be added may be one that the file came with. `old` is its text, once that is
  // needed.
  void screenValue(const TypedText& value, Dialect dialect, std::optional<std::string>& old) const {
    if (isFolder(value.type) || value.type == Type::atom || value.type == Type::text) return;
    try {
      Spelling{value.type, dialect}.parse(value.text);
    } catch (const Refused&) {
      if (!old) old = read();
      if (old->find(' ' + std::string(trim(value.text))) == std::string::npos) throw;
    }
  }

  Model& model_;
};

}  // namespace

ValuePtr makeText(Model& model) { return std::make_shared<GraphText>(model); }

}  // namespace relicfs::aqua
