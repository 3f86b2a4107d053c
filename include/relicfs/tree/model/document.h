// Defines what every format offers of an open source: its tree, its saves and its report.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "relicfs/store/save_plan.h"
#include "relicfs/tree/model/node.h"
#include "relicfs/tree/model/view.h"

namespace relicfs {

class Vocabulary;

// What `relicfs check` says of a source.
struct Report {
  // Such as {"nodes", 37}.
  std::vector<std::pair<std::string, std::uint64_t>> counts;
  // What is unusual but accepted, a sentence each.
  std::vector<std::string> oddities;
  // Whether the writer, run on the model, gave the source's bytes.
  bool identical = false;
  // Whether one of the oddities is damage, although part of the source can be shown.
  bool damaged = false;
};

// One of the versions that a source holds itself.
struct Timestamp {
  std::int64_t number = 0;
  std::optional<Time> time;
  // The folder that shows the document as it then was, from the annex.
  std::string path;
};

// An open source: its model, and the tree over it.
class Document {
 public:
  virtual ~Document() = default;

  virtual FolderPtr root() = 0;
  // The entries that the format adds to `.relicfs/` besides its views, or null.
  virtual FolderPtr annex() { return nullptr; }
  // The whole document as one file, or null if it has no such view. Getting the node renders nothing, and
  // every edit reports it as changed.
  virtual ValuePtr view(const View& /*view*/) { return nullptr; }
  // The words from which labels are made, or null if its names say enough without.
  virtual std::shared_ptr<const Vocabulary> vocabulary() { return nullptr; }

  // What brings the files from the previous plan to the present state; it may be empty. The caller retries a
  // plan that fails, so the document counts it as done. Reports the nodes that saving itself changes.
  virtual SavePlan save(Time now, Changes& changes) = 0;

  // Checks a document that has not been edited.
  virtual Report report() = 0;
  // Why nothing in it can be edited; empty if something can.
  virtual std::string readOnlyReason() const { return {}; }
  // The lines for the log that have come up since the last call, in opening or in editing.
  virtual std::vector<std::string> takeRemarks() { return {}; }
  // What the user must still do after this mount's edits, a sentence each; empty if nothing was edited.
  // `savedIn` is the folder that holds the saved source, for the commands that it gives.
  virtual std::vector<std::string> partingAdvice(const std::string& /*savedIn*/) const { return {}; }
  // The same for a source whose files have been replaced by this document's, which has another text.
  virtual std::vector<std::string> adviceAfterNewText(const std::string& /*savedIn*/) const { return {}; }
  // The oldest first.
  virtual std::vector<Timestamp> timestamps() const { return {}; }
  // Roughly the bytes of memory that it holds now, its source's included.
  virtual std::size_t memory() const = 0;
};

}  // namespace relicfs
