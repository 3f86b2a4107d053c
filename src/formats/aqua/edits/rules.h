// Decides what an edit may put into a stream, so that the original can still load and save it. Each `require`
// throws Refused, naming the limit.
#pragma once

#include <string_view>

#include "../model.h"
#include "relicfs/tree/text/integer.h"

namespace relicfs::aqua {

// What the original holds.
constexpr IntegerRange celIntegers{-(1 << 28), (1 << 28) - 1};
constexpr std::size_t mostCelSlots = 255;
// Loading adds this key to the root, and saving leaves it out wherever it is.
constexpr std::string_view parentKey = "parent";
constexpr std::size_t mostCelRootSlots = mostCelSlots - 1;
constexpr std::uint8_t greatestCelAction = 7;
// The atom that the original loads as nil, unless it is a key.
constexpr std::string_view nilAtom = "_nil";

// Why the original would refuse or mangle an atom with these bytes, or one that starts so; empty if not.
std::string celAtomFault(std::string_view bytes);

// For an atom's bytes, or their start.
void requireAtom(std::string_view bytes, Dialect dialect);
void requireKey(std::string_view key, Dialect dialect);
// For a slot of that dictionary. The original cannot save a key `parent` with an action, except at the top.
void requireSavableSlot(const Model& model, Ref dictionary, std::string_view key, std::uint8_t action);
// For a new value of that type in a folder.
void requireType(const Model& model, Ref folder, Type type);
// For a folder as it is, with `extra` more slots that have items of their own.
void requireRoom(const Model& model, Ref folder, std::size_t extra = 0);
// For a use of a thing in a folder.
void requireNoCycle(const Model& model, Ref folder, Ref thing);
// For something of that height in a folder.
void requireHeadroom(const Model& model, Ref folder, std::size_t height);
[[noreturn]] void refuseDepth();

}  // namespace relicfs::aqua
