#include "control_folder.h"

#include "open_document.h"
#include "relicfs/tree/names/paths.h"

namespace relicfs {
namespace {

class ControlFile final : public Value {
 public:
  ControlFile(NodeId id, std::function<std::string()> text) : id_(id), text_(std::move(text)) {}

  NodeId id() const override { return id_; }
  Traits traits() const override { return {.readOnly = true}; }
  std::string read() const override { return text_(); }

 private:
  NodeId id_;
  std::function<std::string()> text_;
};

// Reads the source a second time only when somebody looks inside.
class OriginalFolder final : public Folder {
 public:
  explicit OriginalFolder(OpenDocument& document) : document_(document) {}

  NodeId id() const override { return originalId; }
  void list(const Visitor& visit) const override { document_.original()->list(visit); }
  NodePtr find(std::string_view name) const override { return document_.original()->find(name); }
  std::optional<std::size_t> folderCount() const override { return std::nullopt; }

 private:
  OpenDocument& document_;
};

class ControlFolder final : public Folder {
 public:
  ControlFolder(OpenDocument& document, const Log& log)
      : document_(document), log_(log), annex_(annexWithViews(document.content())) {}

  NodeId id() const override { return annex_->id(); }

  void list(const Visitor& visit) const override {
    visit(statusName);
    visit("log");
    if (!document_.isFolderOfFiles()) visit("original");
    annex_->list(visit);
  }

  NodePtr find(std::string_view name) const override {
    if (name == statusName)
      return std::make_shared<ControlFile>(statusId, [&document = document_] { return document.status(); });
    if (name == "log") return std::make_shared<ControlFile>(logId, [&log = log_] { return log.text(); });
    if (name == "original" && !document_.isFolderOfFiles())
      return std::make_shared<OriginalFolder>(document_);
    return annex_->find(name);
  }

  void screen(std::string_view name, std::string_view start) const override { annex_->screen(name, start); }

 private:
  OpenDocument& document_;
  const Log& log_;
  FolderPtr annex_;
};

class TopFolder final : public Folder {
 public:
  TopFolder(FolderPtr root, FolderPtr control) : root_(std::move(root)), control_(std::move(control)) {}

  NodeId id() const override { return root_->id(); }
  void list(const Visitor& visit) const override { root_->list(visit); }
  NodePtr find(std::string_view name) const override {
    return name == controlFolderName ? control_ : root_->find(name);
  }
  std::optional<std::size_t> folderCount() const override { return root_->folderCount(); }
  void screen(std::string_view name, std::string_view start) const override { root_->screen(name, start); }

 private:
  FolderPtr root_;
  FolderPtr control_;
};

}  // namespace

FolderPtr makeControlFolder(OpenDocument& document, const Log& log) {
  return std::make_shared<ControlFolder>(document, log);
}

FolderPtr withControlFolder(FolderPtr root, FolderPtr control) {
  return std::make_shared<TopFolder>(std::move(root), std::move(control));
}

}  // namespace relicfs
