#pragma once

#include <set>

#include "relicfs/workspace/inode.h"

namespace relicfs {

// A node and its document.
struct Found {
  NodePtr node;
  std::shared_ptr<Session> session;
};

// Owns the inodes, and keeps their tree and their documents' indexes in step. An inode that nobody needs is
// freed by the next sweep and not before, so references last through a request.
class InodeTable {
 public:
  // `indexed` says whether edits can happen, so that inodes must be found by their nodes' ids.
  InodeTable(const Found& top, bool indexed);

  Inode& root() { return *inodes_.at(rootNumber); }
  Inode* find(InodeNumber number);
  // Throws ESTALE.
  Inode& at(InodeNumber number);
  std::size_t size() const { return inodes_.size(); }
  std::vector<InodeNumber> numbers() const;
  std::size_t countScratch() const;
  // The inodes of every status and log.
  const std::set<InodeNumber>& controlFiles() const { return controlFiles_; }

  // A new child under a name that no other has. It is scratch until it is bound.
  Inode& add(Inode& folder, std::string_view name, Kind kind);
  void attach(Inode& inode, Inode& folder, std::string_view name);
  void detach(Inode& inode);
  // Makes it show a node.
  void bind(Inode& inode, const Found& found);
  // Makes it show none, as part of `session`.
  void unbind(Inode& inode, std::shared_ptr<Session> session);

  void forget(InodeNumber number, std::uint64_t lookups);
  // Has the next sweep look at it.
  void suspect(const Inode& inode) { suspects_.push_back(inode.number); }
  void sweep();

  // A content that counts towards contentBytes().
  std::unique_ptr<Content> makeContent(std::string bytes, Time now) {
    return std::make_unique<Content>(contentBytes_, std::move(bytes), now);
  }
  std::size_t contentBytes() const { return contentBytes_; }

 private:
  Inode& create(Kind kind);

  bool indexed_;
  std::size_t contentBytes_ = 0;
  std::unordered_map<InodeNumber, std::unique_ptr<Inode>> inodes_;
  std::vector<InodeNumber> suspects_;
  std::set<InodeNumber> controlFiles_;
  InodeNumber lastNumber_ = 0;
};

}  // namespace relicfs
