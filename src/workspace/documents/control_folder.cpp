#include "control_folder.h"

#include "open_document.h"
#include "relicfs/tree/labels/top_links.h"
#include "relicfs/tree/model/derived.h"
#include "relicfs/tree/names/paths.h"

namespace relicfs {
namespace {

constexpr std::string_view logName = "log";
constexpr std::string_view originalName = "original";

NodePtr makeStatus(const OpenDocument& document) {
  auto render = [&document, text = std::string()]() mutable {
    text = document.status();
    return std::string_view(text);
  };
  return makeLongValue(statusId, {.text = std::move(render), .isPermanent = false});
}

NodePtr makeLog(const Log& log) {
  return makeLongValue(logId,
                       {.text = [&log] { return std::string_view(log.text()); }, .isPermanent = false});
}

// It reads the source a second time only when somebody looks inside.
NodePtr makeOriginal(OpenDocument& document) {
  return makeDerivedFolder(
      originalId, {.list = [&document](const Folder::Visitor& visit) { document.original()->list(visit); },
                   .find = [&document](std::string_view name) { return document.original()->find(name); }});
}

// A listing that passes everything on to another folder.
Listing listingOf(const FolderPtr& folder) {
  return {.list = [folder](const Folder::Visitor& visit) { folder->list(visit); },
          .find = [folder](std::string_view name) { return folder->find(name); },
          .folderCount = [folder] { return folder->folderCount(); },
          .takesScratch = true,
          .screen = [folder](std::string_view name, std::string_view start) { folder->screen(name, start); }};
}

}  // namespace

FolderPtr makeControlFolder(OpenDocument& document, const Log& log) {
  const FolderPtr annex = annexWithViews(document.content());
  const bool hasOriginal = !document.isFolderOfFiles();
  Listing listing = listingOf(annex);
  listing.list = [annex, hasOriginal](const Folder::Visitor& visit) {
    visit(statusName);
    visit(logName);
    if (hasOriginal) visit(originalName);
    annex->list(visit);
  };
  listing.find = [&document, &log, annex, hasOriginal](std::string_view name) -> NodePtr {
    if (name == statusName) return makeStatus(document);
    if (name == logName) return makeLog(log);
    if (name == historyName && hasOriginal) return document.historyFolder();
    return name == originalName && hasOriginal ? makeOriginal(document) : annex->find(name);
  };
  listing.folderCount = [annex, hasOriginal] {
    return std::optional(annex->folderCount().value() + (hasOriginal ? 1 : 0));
  };
  return makeDerivedFolder(annex->id(), std::move(listing));
}

FolderPtr makePastTop(Document& document) {
  // The past has no history of its own for that link to lead to.
  const FolderPtr top = withControlFolder(document.root(), annexWithViews(document));
  Listing listing = listingOf(top);
  listing.list = [top](const Folder::Visitor& visit) {
    top->list([&](std::string_view name) {
      if (name != topLinkName(historyName)) visit(name);
    });
  };
  listing.find = [top](std::string_view name) {
    return name == topLinkName(historyName) ? nullptr : top->find(name);
  };
  return makeDerivedFolder(top->id(), std::move(listing));
}

FolderPtr withControlFolder(const FolderPtr& root, FolderPtr control) {
  Listing listing = listingOf(root);
  listing.find = [root, control = std::move(control)](std::string_view name) -> NodePtr {
    return name == controlFolderName ? control : root->find(name);
  };
  return makeDerivedFolder(root->id(), std::move(listing));
}

}  // namespace relicfs
