// Finds the format of a source by name or by content, and opens the source with it.
#include "relicfs/formats/table.h"
#include "relicfs/tree/labels/labelled.h"
#include "relicfs/tree/model/error.h"

namespace relicfs {

const Format* findFormat(std::string_view name) {
  for (const Format* format : formats()) {
    if (format->name == name) return format;
  }
  return nullptr;
}

std::string formatNames() {
  std::string names;
  for (const Format* format : formats()) (names += names.empty() ? "" : ", ") += format->name;
  return names;
}

const Format* detectFormat(Inputs& inputs) {
  const Format* best = nullptr;
  Match bestMatch = Match::none;
  for (const Format* format : formats()) {
    const Match match = format->isFolder == inputs.isFolder() ? format->detect(inputs) : Match::none;
    if (match <= bestMatch) continue;
    best = format;
    bestMatch = match;
  }
  return best;
}

std::unique_ptr<Document> openDocument(const Format& format, Inputs& inputs, const OpenOptions& options) {
  if (format.isFolder != inputs.isFolder()) {
    throw Damaged("a {} source is a {}, and this is not one", format.name,
                  format.isFolder ? "folder" : "file");
  }
  std::unique_ptr<Document> document = format.open(inputs, options);
  return options.labels ? withLabels(std::move(document)) : std::move(document);
}

}  // namespace relicfs
