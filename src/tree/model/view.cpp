#include "relicfs/tree/model/view.h"

#include "relicfs/tree/model/document.h"

namespace relicfs {
namespace {

class AnnexWithViews final : public Folder {
 public:
  explicit AnnexWithViews(Document& document) : document_(document), annex_(document.annex()) {}

  NodeId id() const override { return annex_ ? annex_->id() : NodeId{sharedRole, 0, 1}; }

  void list(const Visitor& visit) const override {
    for (const View* view : views()) {
      if (view->isListed && document_.view(*view)) visit(view->fileName);
    }
    if (annex_) annex_->list(visit);
  }

  NodePtr find(std::string_view name) const override {
    if (ValuePtr file = viewNamed(name)) return file;
    return annex_ ? annex_->find(name) : nullptr;
  }

  void screen(std::string_view name, std::string_view start) const override {
    if (const ValuePtr file = viewNamed(name)) return file->screen(start);
    if (annex_) annex_->screen(name, start);
  }

 private:
  ValuePtr viewNamed(std::string_view fileName) const {
    for (const View* view : views()) {
      if (view->fileName == fileName) return document_.view(*view);
    }
    return nullptr;
  }

  Document& document_;
  FolderPtr annex_;
};

}  // namespace

std::span<const View* const> views() {
  static constexpr const View* table[] = {&textView, &pageView, &outlineView};
  return table;
}

const View* findView(std::string_view name) {
  for (const View* view : views()) {
    if (view->name == name) return view;
  }
  return nullptr;
}

FolderPtr annexWithViews(Document& document) { return std::make_shared<AnnexWithViews>(document); }

}  // namespace relicfs
