// Declares the folders and files that show a document, and the edits that they share.
#pragma once

#include "../model.h"
#include "relicfs/tree/model/node.h"

namespace relicfs::tioga {

// What a node of the tree shows of a node of the document.
enum class Role : std::uint8_t {
  folder,
  text,
  format,
  comment,
  looks,
  props,
  property,
  outline,
  outlineLink,
  wholeText,
  page,
  annex,
  figures,
  figure
};

inline NodeId nodeId(Role role, Index index = 0, std::uint32_t serial = 0) {
  return {static_cast<std::uint32_t>(role), serial, index};
}

FolderPtr makeFolder(Model& model, Index index);
FolderPtr makeProps(Model& model, Index index);
ValuePtr makeOutline(Model& model);
ValuePtr makeWholeText(Model& model);
// Throws Refused if no whole text that starts so could be saved.
void screenText(std::string_view start);

// Reports the views that any change to a node can bear on, if only by making a container of bare text.
inline void reportTextAndPage(Changes& changes) {
  changes.add(nodeId(Role::wholeText));
  changes.add(nodeId(Role::page));
  changes.add(nodeId(Role::annex));
  changes.addBelow(nodeId(Role::figures));
}

// Reports that nodes have come, gone or moved.
inline void reportViews(Changes& changes) {
  changes.add(nodeId(Role::outline));
  reportTextAndPage(changes);
}

// A node's text, format, comment or looks as a file, whether it is set or not.
ValuePtr makeField(Model& model, Index index, Role role);
std::optional<Role> fieldNamed(std::string_view name);
std::string_view nameOfField(Role role);
bool isSet(const ParagraphView& paragraph, Role role);
void screenField(const Model& model, Index index, Role role, std::string_view start);
// Unsets an optional field.
Undo clearField(Model& model, Index index, Role role, Changes& changes);

// Whether a node once had that text together with those looks.
bool stoodTogether(Model& model, Index index, std::string_view text, const std::vector<Run>& runs);

// Gives a node new content and reports what shows differently. Its Undo works until the node changes again.
Undo replaceParagraph(Model& model, Index index, Paragraph paragraph, Changes& changes);

}  // namespace relicfs::tioga
