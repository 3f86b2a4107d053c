#include "relicfs/workspace/control_folder.h"

#include "relicfs/tree/paths.h"
#include "relicfs/workspace/session.h"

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
  explicit OriginalFolder(Session& session) : session_(session) {}

  NodeId id() const override { return originalId; }
  void list(const Visitor& visit) const override { session_.original()->list(visit); }
  NodePtr find(std::string_view name) const override { return session_.original()->find(name); }
  std::optional<std::size_t> folderCount() const override { return std::nullopt; }

 private:
  Session& session_;
};

class ControlFolder final : public Folder {
 public:
  ControlFolder(Session& session, const Log& log)
      : session_(session), log_(log), annex_(annexWithViews(session.document())) {}

  NodeId id() const override { return annex_ ? annex_->id() : NodeId{controlRole, 0, 1}; }

  void list(const Visitor& visit) const override {
    visit("status");
    visit("log");
    if (!session_.isFolderOfFiles()) visit("original");
    if (annex_) annex_->list(visit);
  }

  NodePtr find(std::string_view name) const override {
    if (name == "status")
      return std::make_shared<ControlFile>(statusId, [&session = session_] { return session.status(); });
    if (name == "log") return std::make_shared<ControlFile>(logId, [&log = log_] { return log.text(); });
    if (name == "original" && !session_.isFolderOfFiles()) return std::make_shared<OriginalFolder>(session_);
    return annex_ ? annex_->find(name) : nullptr;
  }

  void screen(std::string_view name, std::string_view start) const override {
    if (annex_) annex_->screen(name, start);
  }

 private:
  Session& session_;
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

FolderPtr makeControlFolder(Session& session, const Log& log) {
  return std::make_shared<ControlFolder>(session, log);
}

FolderPtr withControlFolder(FolderPtr root, FolderPtr control) {
  return std::make_shared<TopFolder>(std::move(root), std::move(control));
}

}  // namespace relicfs
