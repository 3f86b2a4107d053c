// The documents of a mount: the mounted one, and those of a mounted folder, which are read when they are
// first needed and dropped again to stay within a bound on memory.
#pragma once

#include <list>
#include <map>

#include "open_document.h"
#include "relicfs/formats/real_folder.h"

namespace relicfs {

using DocumentPtr = std::shared_ptr<OpenDocument>;

class Documents {
 public:
  // Opens the mounted source; throws if it cannot be shown. `letGo` is called before a document's model goes,
  // and must drop every Node and Undo of it.
  Documents(Surroundings& around, std::function<void(const OpenDocument&)> letGo);

  OpenDocument& main() const { return *main_; }
  // Whether nothing in the mount can be edited.
  bool areReadOnly() const { return readOnly_; }
  std::vector<DocumentPtr> all() const;

  // The document that an entry of a mounted folder is. Null if it is none or is damaged, which is logged.
  OpenDocument* enter(const RealEntry& entry);
  // Makes sure that it is loaded, and counts as its latest use.
  void use(OpenDocument& document) {
    if (&document != main_.get() && (recent_.empty() || recent_.back().document != &document))
      useAnother(document);
  }
  // Says that nobody is likely to need it again, so that it is soon dropped. A search then goes on using the
  // same memory, and touching fresh memory would cost it as much as parsing does.
  void noteSpent(const OpenDocument& document);
  // Reads a source again. Throws as OpenDocument::load does.
  void reload(OpenDocument& document);
  // Has a document become an earlier state of itself. Its old nodes stay good until the next trim.
  void replace(OpenDocument& document, OpenVersion earlier);
  // The open document of a source, or null.
  OpenDocument* find(const std::string& path) const;
  // Forgets a folder's document that is gone or damaged.
  void abandon(const OpenDocument& document);
  // Those that use() had to read again because they had changed.
  std::vector<DocumentPtr> takeReloaded() { return std::exchange(reloaded_, {}); }
  // Drops all spent documents but the latest, and down to the bound those that have gone unused longest.
  // `isBeingWritten` ones stay.
  void trim(const std::function<bool(const OpenDocument&)>& isBeingWritten);

  // The format whose source a new text of that name in a mounted folder is to become, or null.
  const Format* formatForNew(std::string_view name) const;
  // Makes that source. Throws Refused or std::system_error.
  void create(const std::string& path, std::string_view text);

 private:
  struct Loaded {
    OpenDocument* document;
    std::size_t size = 0;
    bool isSpent = false;
  };
  using Recent = std::list<Loaded>;

  void openMain();
  bool loadMain();
  void useAnother(OpenDocument& document);
  void noteUse(OpenDocument& document);
  void weighLatest();
  Recent& listOf(const Loaded& loaded) { return loaded.isSpent ? spent_ : recent_; }

  Surroundings& around_;
  std::function<void(const OpenDocument&)> letGo_;
  DocumentPtr main_;
  bool readOnly_ = false;
  std::map<std::string, DocumentPtr> inFolder_;
  // The loaded ones that could be dropped, the latest last.
  Recent recent_;
  Recent spent_;
  std::unordered_map<const OpenDocument*, Recent::iterator> places_;
  std::size_t memory_ = 0;
  std::vector<DocumentPtr> reloaded_;
  std::vector<OpenVersion> replaced_;
};

}  // namespace relicfs
