// Spells a data block as a list of words, and a number as a colour.
#pragma once

#include "model.h"
#include "relicfs/tree/labels/vocabulary.h"

namespace relicfs::golded {

// `.words`: the lines that a word list has in the registry's text.
class WordsSpelling final : public Respelling {
 public:
  explicit WordsSpelling(Model& model) : model_(model) {}

  std::string_view suffix() const override { return ".words"; }
  std::string_view plainSuffix() const override { return ".bin"; }
  void require(std::string_view plain) const override;
  std::string show(std::string_view plain) const override;
  std::string parse(std::string_view bytes, std::string_view old) const override;
  void screen(std::string_view start) const override;
  std::uint64_t edition() const override { return model_.edition(); }

 private:
  Model& model_;
};

// `.rgb`: #FF0000 for the number 0x0000FF.
class ColourSpelling final : public Respelling {
 public:
  static constexpr std::uint32_t white = 0xFFFFFF;

  explicit ColourSpelling(const Model& model) : model_(model) {}

  std::string_view suffix() const override { return ".rgb"; }
  std::string_view plainSuffix() const override { return ".int"; }
  void require(std::string_view plain) const override;
  std::string show(std::string_view plain) const override;
  std::string parse(std::string_view bytes, std::string_view old) const override;
  void screen(std::string_view start) const override;
  std::uint64_t edition() const override { return model_.edition(); }

 private:
  const Model& model_;
};

}  // namespace relicfs::golded
