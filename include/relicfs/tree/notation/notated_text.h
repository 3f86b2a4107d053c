// Is what the texts in the notation of notation.h have in common as files: how a draft of one is screened.
#pragma once

#include "relicfs/tree/model/rendered_value.h"
#include "relicfs/tree/notation/notation.h"

namespace relicfs {

class NotatedText : public RenderedValue {
 public:
  Traits traits() const override { return {.permanent = true}; }
  // A long text is screened only when something is appended to it, since each look costs more than a save.
  void screen(std::string_view start) const final;

 protected:
  // Throws Refused if no text that starts with these lines could be saved.
  virtual void screenLines(const NotatedLines& lines) const = 0;
};

}  // namespace relicfs
