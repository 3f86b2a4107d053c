#include "relicfs/workspace/refresher.h"

#include <algorithm>

#include "relicfs/tree/limits.h"

namespace relicfs {
namespace {

std::size_t depthOf(const Inode& inode) {
  std::size_t depth = 0;
  for (const Inode* above = inode.parent; above != nullptr; above = above->parent) ++depth;
  return depth;
}

std::vector<Inode*> childrenOf(const Inode& folder) {
  std::vector<Inode*> children;
  children.reserve(folder.directory->children.size());
  for (const auto& child : folder.directory->children) children.push_back(child.second);
  return children;
}

}  // namespace

void Refresher::apply(Session& session, const Changes& changes, const Origin& origin) {
  struct Reported {
    std::size_t depth;
    Inode* inode;
    bool alone;
    auto operator<=>(const Reported&) const = default;
  };
  std::vector<Reported> reported;
  const Time now = around_.clock.now();
  for (const auto* ids : {&changes.nodes, &changes.subtrees}) {
    for (const NodeId& id : *ids) {
      if (origin.reveals) session.dates[id] = {now, false};
      if (const auto known = session.byId.find(id); known != session.byId.end()) {
        reported.push_back({depthOf(*known->second), known->second, ids == &changes.nodes});
      }
    }
  }
  // From the top down, so that no node is used below a folder that is gone.
  std::ranges::sort(reported);
  reported.erase(std::unique(reported.begin(), reported.end()), reported.end());
  for (const auto& [depth, inode, alone] : reported) {
    if (inode->standing == Standing::gone || inode == origin.writer) continue;
    if (!alone) {
      renew(*inode, origin);
    } else if (inode->standing == Standing::hidden && origin.reveals) {
      reveal(*inode);
    } else if (verify(*inode, origin)) {
      renewItself(*inode);
      if (inode->directory) renewNames(*inode, origin);
    }
  }
}

bool Refresher::verify(Inode& inode, const Origin& origin) {
  if (inode.standing == Standing::scratch) return false;
  if (inode.parent == nullptr) return true;
  // A document's top is what it is for as long as its file is there.
  const bool portal = inode.isPortal();
  const Found found = portal ? Found{view_.folderOf(*inode.parent).find(inode.name), inode.session}
                             : view_.findEntry(*inode.parent, inode.name);
  if (found.node && (portal || (found.node->kind() == inode.kind && found.node->id() == inode.id &&
                                found.session == inode.session))) {
    if (!portal) inode.node = found.node;
    return true;
  }
  if (found.node && inode.standing == Standing::hidden && !origin.reveals && found.node->traits().permanent) {
    inode.kind = found.node->kind();
    inodes_.bind(inode, found);
    inode.standing = Standing::hidden;
  } else if (found.node && found.node->kind() == inode.kind && inode.standing == Standing::entry) {
    inodes_.bind(inode, found);
    if (inode.directory) inode.directory->remnants.clear();
    renew(inode, origin);
  } else {
    if (inode.kind == Kind::link && inode.parent == origin.from)
      inode.parent->directory->run.takenAlong.insert(inode.name);
    retire(inode, false);
  }
  return false;
}

void Refresher::renew(Inode& inode, const Origin& origin) {
  if (inode.frozen || &inode == origin.writer || !verify(inode, origin)) return;
  if (origin.reveals && inode.kind == Kind::value && inode.draft() == nullptr) {
    inode.session->dates[inode.id] = {around_.clock.now(), false};
  }
  renewItself(inode);
  if (!inode.directory) return;
  for (Inode* child : childrenOf(inode)) renew(*child, origin);
}

void Refresher::renewDocument(Session& session) {
  for (Inode* inode : std::vector(session.inodes)) {
    if (inode->standing == Standing::hidden) reveal(*inode);
  }
  if (session.top == nullptr) return;
  inodes_.bind(*session.top, {session.topNode(), session.top->session});
  renew(*session.top, {.reveals = false});
}

void Refresher::renewNames(Inode& folder, const Origin& origin) {
  folder.directory->listingCurrent = false;
  const bool costly =
      (origin.from != nullptr || origin.to != nullptr) && folder.directory->children.size() > smallFolder;
  const Duration start = costly ? around_.clock.elapsed() : Duration();
  if (costly && start < busyUntil_) {
    putOff_.insert(folder.number);
    return;
  }
  for (Inode* child : childrenOf(folder)) {
    if (child != origin.writer) verify(*child, origin);
  }
  // Large folders get a tenth of the time, and up to a fifth of a second that was saved up.
  if (costly)
    busyUntil_ =
        std::max(busyUntil_, start - std::chrono::seconds(2)) + 10 * (around_.clock.elapsed() - start);
}

void Refresher::catchUp() {
  for (const InodeNumber number : std::exchange(putOff_, {})) {
    Inode* folder = inodes_.find(number);
    if (folder != nullptr && folder->standing == Standing::entry) renewNames(*folder, {.reveals = false});
  }
}

void Refresher::renewItself(Inode& inode) {
  if (inode.directory) inode.directory->listingCurrent = false;
  if (inode.content && inode.standing == Standing::entry) return renewContent(inode);
  notice(inode);
}

// A draft outlasts a change from elsewhere unless it has nothing more to say.
void Refresher::renewContent(Inode& file) {
  const Draft* draft = file.draft();
  if (draft != nullptr && (draft->unapplied || draft->refusal)) return notice(file);
  const Value& value = *view_.nodeOf(file).asValue();
  if (value.size() > limits::draftSize) {
    file.content = nullptr;
    return notice(file);
  }
  std::string bytes = value.read();
  if (draft != nullptr && draft->shown == std::hash<std::string>()(bytes)) return;
  file.content->draft.reset();
  file.content->assign(std::move(bytes));
  notice(file);
}

void Refresher::retire(Inode& inode, bool kernelKnows) {
  Inode* folder = inode.parent;
  if (folder != nullptr) folder->directory->listingCurrent = false;
  if (folder != nullptr && !kernelKnows) {
    notice(*folder);
    if (inode.lookups != 0) notices_.entries.emplace_back(folder->number, inode.name);
  }
  orphan(inode, kernelKnows);
}

void Refresher::orphanChildren(Inode& folder) {
  for (Inode* child : childrenOf(folder)) orphan(*child, false);
  *folder.directory = {};
}

void Refresher::orphan(Inode& inode, bool kernelKnows) {
  if (inode.directory) orphanChildren(inode);
  const std::string path = inode.content ? inode.path() : "";
  if (!kernelKnows) {
    notice(inode);
    if (inode.standing == Standing::scratch && inode.content && !Keeper::isDisposable(inode.name)) {
      keeper_.keepLeftover(path, inode.content->bytes());
    }
  }
  inodes_.detach(inode);
  inodes_.unbind(inode, inode.session);
  inodes_.suspect(inode);
  inode.name = path;
  inode.standing = Standing::gone;
  inode.lostFromElsewhere = !kernelKnows;
  if (inode.content && inode.isDoneWithContent()) inode.content = nullptr;
}

void Refresher::notice(Inode& inode) {
  if (!inode.cached && inode.opens == 0) return;
  notices_.inodes.push_back(inode.number);
  inode.cached = inode.pagesGiven = false;
  inode.pagesStale = true;
}

}  // namespace relicfs
