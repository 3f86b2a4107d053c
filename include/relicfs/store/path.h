// Works on paths as text, on disk or in a tree. A relative one is empty for the top.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace relicfs {

// The folder that holds a path, and the last name in it.
std::string parentPath(std::string_view path);
std::string baseName(std::string_view path);
std::string joinPath(std::string_view folder, std::string_view name);
// Whether a path is that of the folder or leads into it.
bool isWithin(std::string_view path, std::string_view folder);
// The way from a folder to a node, both given from the top.
std::string relativePath(std::string_view fromFolder, std::string_view to);

// Takes one step along a path: to a name, to `..`, or to `/` at the start of an absolute link. It returns
// none if that leads nowhere, an empty string once it is there, and for a link its target, without moving.
using PathStep = std::function<std::optional<std::string>(const std::string& name)>;
// Follows a path from where `step` stands, through every link. False if it leads nowhere or in circles.
bool followPath(std::string_view path, const PathStep& step);

}  // namespace relicfs
