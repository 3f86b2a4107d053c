// Turns the respelt values of a tree of files back into plain ones, for packing.
#include "labelled_names.h"
#include "relicfs/tree/labels/labelled.h"
#include "relicfs/tree/model/derived.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs {
namespace {

class PlainValues final : public Folder {
 public:
  PlainValues(FolderPtr files, VocabularyPtr vocabulary)
      : files_(std::move(files)), vocabulary_(std::move(vocabulary)) {}

  NodeId id() const override { return files_->id(); }

  // A file whose plain name is another's too keeps its own, and is refused by it.
  void list(const Visitor& visit) const override {
    files_->list([&](std::string_view name) {
      const std::string plain = withPlainSuffix(name, respellingOf(*vocabulary_, name));
      visit(plain != name && fileNamed(name) && !files_->find(plain) ? plain : name);
    });
  }

  NodePtr find(std::string_view name) const override {
    if (NodePtr entry = files_->find(name)) {
      if (entry->kind() != Kind::folder) return entry;
      return std::make_shared<PlainValues>(std::static_pointer_cast<Folder>(entry), vocabulary_);
    }
    for (const Respelling* respelling : vocabulary_->respellings()) {
      if (!name.ends_with(respelling->plainSuffix())) continue;
      std::string own(name.substr(0, name.size() - respelling->plainSuffix().size()));
      if (const ValuePtr file = fileNamed(own += respelling->suffix())) return parsed(file, own, *respelling);
    }
    return nullptr;
  }

 private:
  ValuePtr fileNamed(std::string_view name) const {
    return std::dynamic_pointer_cast<Value>(files_->find(name));
  }

  static NodePtr parsed(const ValuePtr& file, const std::string& name, const Respelling& respelling) {
    auto text = [file, name, &respelling, plain = std::string()]() mutable {
      plain = refusingAt("as " + printable(name), [&] { return respelling.parse(file->read(), ""); });
      return std::string_view(plain);
    };
    return makeLongValue(file->id(), {.text = std::move(text)});
  }

  FolderPtr files_;
  VocabularyPtr vocabulary_;
};

}  // namespace

FolderPtr withPlainValues(Folder& tree, VocabularyPtr vocabulary) {
  return std::make_shared<PlainValues>(FolderPtr(FolderPtr(), &tree), std::move(vocabulary));
}

}  // namespace relicfs
