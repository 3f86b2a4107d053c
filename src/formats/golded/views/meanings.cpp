#include "meanings.h"

#include <algorithm>

namespace relicfs::golded {
namespace {

struct Meaning {
  std::uint16_t id;
  std::string_view words;
};

constexpr Meaning meanings[] = {{150, "structure"},
                                {152, "browser"},
                                {327, "colour"},
                                {500, "tabs"},
                                {503, "tab-width"},
                                {504, "tab-width"},
                                {550, "syntax"},
                                {552, "parser"},
                                {555, "pen-styles"},
                                {556, "pen-style"},
                                {557, "parser-arguments"},
                                {558, "styles"},
                                {559, "style"},
                                {560, "text-colour"},
                                {561, "background-colour"},
                                {562, "palette"},
                                {564, "parser-settings"},
                                {566, "keyword-groups"},
                                {567, "keyword-group"},
                                {569, "word-file"},
                                {570, "keywords"},
                                {572, "comment-start"},
                                {573, "comment-end"},
                                {574, "short-comment"},
                                {579, "word-end-ranges"},
                                {581, "octal-prefix"},
                                {582, "hexadecimal-prefix"},
                                {583, "string-quote"},
                                {584, "escaped-string-quote"},
                                {585, "character-quote"},
                                {586, "escaped-character-quote"},
                                {588, "sample-file"},
                                {589, "styles"},
                                {590, "text-colours"},
                                {591, "background-colours"},
                                {592, "word-ends"},
                                {600, "templates"},
                                {602, "templates"},
                                {700, "action"},
                                {704, "mouse-trigger"},
                                {706, "shortcut"},
                                {708, "help"},
                                {710, "steps"},
                                {711, "step"},
                                {712, "submenu"},
                                {750, "dictionary"},
                                {754, "word-files"},
                                {755, "word-list"},
                                {756, "exempt-styles"},
                                {1050, "mouse"},
                                {1051, "button-bindings"},
                                {1052, "context-menus"},
                                {1053, "menu"},
                                {1054, "menu-items"},
                                {1057, "left-button"},
                                {1058, "middle-button"},
                                {1060, "context-menus"},
                                {1064, "button-bindings"},
                                {1100, "api"},
                                {1106, "plug-ins"},
                                {1107, "plug-in"},
                                {1108, "arguments"},
                                {1109, "title"},
                                {1116, "icon"},
                                {1126, "panes"},
                                {1127, "pane"},
                                {1150, "context"},
                                {1201, "entry"},
                                {1217, "colour"},
                                {1350, "toolbars"},
                                {1360, "toolbars"},
                                {1361, "toolbar"},
                                {1365, "buttons"},
                                {1368, "toolbars"},
                                {1371, "tray"}};
static_assert(std::ranges::is_sorted(meanings, {}, &Meaning::id));

}  // namespace

std::string_view meaningOf(std::uint16_t id) {
  const Meaning* found = std::ranges::lower_bound(meanings, id, {}, &Meaning::id);
  return found != std::end(meanings) && found->id == id ? found->words : std::string_view();
}

bool isColour(std::uint16_t id) { return id == 327 || id == 560 || id == 561 || id == 1217; }

bool holdsWords(std::uint16_t id) { return id == 570 || id == 755; }

}  // namespace relicfs::golded
