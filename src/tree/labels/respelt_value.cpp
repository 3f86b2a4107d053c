#include "respelt_value.h"

#include "relicfs/tree/model/rendered_value.h"

namespace relicfs {
namespace {

class RespeltValue final : public RenderedValue {
 public:
  RespeltValue(ValuePtr plain, const Respelling& respelling)
      : plain_(std::move(plain)), respelling_(respelling) {}

  NodeId id() const override { return plain_->id(); }
  Traits traits() const override { return plain_->traits(); }
  std::optional<Time> modified() const override { return plain_->modified(); }

  Undo write(std::string_view bytes, Changes& changes) override {
    const std::string old = plain_->read();
    if (bytes == respelling_.show(old)) return {};
    return plain_->write(respelling_.parse(bytes, old), changes);
  }

 private:
  std::string render() const override { return respelling_.show(plain_->read()); }
  std::uint64_t edition() const override { return respelling_.edition(); }

  ValuePtr plain_;
  const Respelling& respelling_;
};

}  // namespace

ValuePtr makeRespeltValue(ValuePtr plain, const Respelling& respelling) {
  return std::make_shared<RespeltValue>(std::move(plain), respelling);
}

}  // namespace relicfs
