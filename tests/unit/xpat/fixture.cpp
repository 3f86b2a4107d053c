#include "fixture.h"

#include "relicfs/tree/model/error.h"
#include "relicfs/tree/names/paths.h"

namespace relicfs::xpat::fixture {

std::string pointerFile(const Pointers& pointers, std::uint32_t type, bool bigEndian) {
  Pointers words{type, 0x01020304, 1, 0, 0, 50005, 0, 0x0A0D0A00};
  words.resize(128);
  words.insert(words.end(), pointers.begin(), pointers.end());
  std::string bytes;
  for (const std::uint32_t word : words) {
    for (int i = 0; i < 4; ++i) bytes += static_cast<char>(word >> (bigEndian ? 24 - 8 * i : 8 * i));
  }
  return bytes;
}

std::string entry(const std::string& name, const std::string& file, std::uint64_t offset,
                  std::uint64_t count) {
  return fmt::format(
      "\n <Region><Name>{0}</Name><Desc>about {0}</Desc><File><SysName>{1}</SysName><ModDate>7</ModDate>"
      "<Offset>{2}</Offset></File><Count> {3} </Count><Type>pairs</Type></Region>",
      name, file, offset, count);
}

std::string dictionary(const std::string& entries, const std::string& text) {
  return fmt::format(
      "<DB><Text><Files><File><SysName>{}</SysName><ModDate>0</ModDate><Offset>0</Offset></File></Files></"
      "Text>\n"
      "<Indices><Index><File><SysName>t.idx</SysName><ModDate>6</ModDate></File>"
      "<Map><From>></From><To> </To></Map></Index></Indices>\n<Regions>{}\n</Regions></DB>\n",
      text, entries);
}

Files database(const std::string& text, const Sets& sets) {
  Pointers all;
  std::string entries;
  for (const auto& [name, pointers] : sets) {
    entries += entry(name, "t.rgn", 4 * all.size(), pointers.size());
    all.insert(all.end(), pointers.begin(), pointers.end());
  }
  return {{dictionaryPath, dictionary(entries)}, {regionPath, pointerFile(all)}, {textPath, text}};
}

Files tagged(const std::string& text) {
  std::map<std::string, Pointers> sets;
  std::vector<std::size_t> open;
  for (std::size_t at = 0; (at = text.find('<', at)) != std::string::npos; ++at) {
    const bool closes = text[at + 1] == '/';
    const std::size_t end = text.find('>', at);
    const std::size_t name = at + (closes ? 2 : 1);
    Pointers& pointers = sets[text.substr(name, end - name)];
    if (closes) {
      pointers[open.back()] = static_cast<std::uint32_t>(end);
      open.pop_back();
    } else {
      pointers.insert(pointers.end(), {static_cast<std::uint32_t>(at), 0});
      open.push_back(pointers.size() - 1);
    }
  }
  return database(text, {sets.begin(), sets.end()});
}

Files packedFiles(Folder& tree, const std::string& name) {
  test::MemoryInputs out("/new/" + name, {{"/new/" + name, ""}});
  out.apply(format().pack(tree, name, {}));
  return out.files;
}

Opened::Opened(Files files, const std::string& source, const OpenOptions& options)
    : test::Opened(format(), {source, std::move(files)}, options), options_(options) {}

Strings Opened::texts(const std::string& set) const {
  Strings result;
  for (const std::string& name : list("regions/" + set)) {
    if (!name.ends_with(".txt")) continue;
    std::string& text = result.emplace_back(read(fmt::format("regions/{}/{}", set, name)));
    if (!text.empty()) text.pop_back();
  }
  return result;
}

std::string Opened::log() const {
  std::string lines;
  for (const std::string& line : document->takeRemarks()) lines += line + '\n';
  return lines;
}

void Opened::edit(const std::function<void()>& step) {
  const test::Snapshot before = test::snapshot(document->root());
  changes = {};
  try {
    step();
  } catch (const Error&) {
    EXPECT_EQ(tree(), test::contents(before)) << "a refused edit changed something";
    throw;
  }
  EXPECT_THAT(test::unreported(before, test::snapshot(document->root()), changes), IsEmpty());
}

Undo Opened::replace(const std::string& path, const std::string& old, const std::string& now) {
  return write(path, replaced(read(path), old, now));
}

Strings Opened::save() {
  const SavePlan plan = commit(Time(std::chrono::seconds(1000)));
  Strings paths;
  for (const FileChange& change : plan) paths.push_back(change.path.empty() ? inputs->path() : change.path);
  return paths;
}

Opened Opened::reopened() {
  save();
  return Opened(inputs->files, inputs->path(), options_);
}

}  // namespace relicfs::xpat::fixture
