#include "bases.h"

#include <map>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/limits.h"

namespace relicfs {

bool Base::matches(PresentText& present) const {
  if (!text_) return isIn(present.document());
  return present.bytes() == *text_ || (shownAs_ && *shownAs_ == fingerprintOf(present.bytes()));
}

BasePtr Bases::of(OpenDocument& document, const Value& value, std::string path) {
  const std::uint64_t size = value.size();
  if (size <= smallValue) return std::make_shared<Base>(std::make_shared<std::string>(value.read()));
  if (size > limits::draftSize) return nullptr;
  std::erase_if(uncopied_, [](const std::weak_ptr<Base>& base) { return base.expired(); });
  BasePtr base = std::make_shared<Base>(document, std::move(path));
  uncopied_.push_back(base);
  return base;
}

void Bases::copyOutOf(OpenDocument& document, const Base* except) {
  std::map<std::string, SharedBytes> copies;
  for (const std::weak_ptr<Base>& each : uncopied_) {
    const BasePtr base = each.lock();
    if (!base || base.get() == except || !base->isIn(document)) continue;
    SharedBytes& copy = copies[base->path_];
    if (const auto found = copy ? std::nullopt : document.follow(base->path_);
        found && found->node->kind() == Kind::value)
      copy = std::make_shared<std::string>(found->node->asValue()->read());
    base->text_ = copy;
    base->document_ = nullptr;
  }
}

}  // namespace relicfs
