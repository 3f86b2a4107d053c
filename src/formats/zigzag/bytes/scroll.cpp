#include "scroll.h"

#include <algorithm>

#include "encoding.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/model/limits.h"

namespace relicfs::zigzag {
namespace {

constexpr std::string_view scrollSignature = "\xEF\xBB\xBF  ZZSS-0\n";

// The offset in an address that names `scroll`.
std::optional<std::int64_t> offsetIn(std::string_view address, std::string_view scroll) {
  if (!address.starts_with(scroll) || !address.substr(scroll.size()).starts_with('.')) return std::nullopt;
  return parseDigits<std::int64_t>(address.substr(scroll.size() + 1));
}

}  // namespace

std::optional<Span> parseSpan(std::string_view text) {
  const std::size_t colon = text.find(':');
  const std::string_view scroll = text.substr(0, text.find_first_of(".:"));
  if (colon == std::string_view::npos || scroll.empty()) return std::nullopt;
  const auto first = offsetIn(text.substr(0, colon), scroll);
  const auto last = offsetIn(text.substr(colon + 1), scroll);
  if (!first || !last || *first < 0 || *last < -1) return std::nullopt;
  return Span{std::string(scroll), *first, *last};
}

std::string showSpan(const Span& span) {
  return fmt::format("{0}.{1}:{0}.{2}", span.scroll, span.first, span.last);
}

Scroll::Scroll(BlobPtr file) : file_(std::move(file)) {
  constexpr std::size_t longestScroll = 192 * limits::mebibyte;
  if (file_->size() > longestScroll) {
    throw Damaged("it has {} bytes, but the limit for a scroll is {}", file_->size(), longestScroll);
  }
}

std::string Scroll::text(const Span& span) const {
  const std::int64_t end = std::min(span.last, length() - 1) + 1;
  if (span.first >= end) return {};
  return showUnits(std::u16string_view(units()).substr(inMemory(span.first), inMemory(end - span.first)));
}

const std::string& Scroll::wholeText() const {
  if (!wholeText_) wholeText_ = showUnits(units());
  return *wholeText_;
}

std::string Scroll::rewritten() const {
  if (!hasOldLayout()) return makeScroll(units());
  std::string bytes;
  for (const std::uint16_t unit : units()) appendNumber(bytes, unit);
  return bytes;
}

std::size_t Scroll::memory() const {
  return (units_ ? sizeof(char16_t) * units_->size() : 0) + (wholeText_ ? wholeText_->size() : 0);
}

bool Scroll::hasOldLayout() const { return file_->read(0, scrollSignature.size()) != scrollSignature; }

const std::u16string& Scroll::units() const {
  if (units_) return *units_;
  const std::string bytes = file_->read(0, inMemory(file_->size()));
  if (!hasOldLayout()) {
    return units_.emplace(unitsOfStored(std::string_view(bytes).substr(scrollSignature.size())));
  }
  std::u16string& units = units_.emplace(bytes.size() / 2, u'\0');
  for (std::size_t i = 0; i < units.size(); ++i) {
    units[i] = loadNumber<std::uint16_t>(&bytes[2 * i]);
  }
  return units;
}

std::string makeScroll(std::u16string_view units) {
  return std::string(scrollSignature) + storeUnits(units, /*shortNul=*/true);
}

}  // namespace relicfs::zigzag
