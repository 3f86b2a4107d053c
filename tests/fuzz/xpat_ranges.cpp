// What a user saves as `ranges`, and after a form feed as `text` and as a region.
#include "xpat_check.h"

namespace {

bool isRefused(const std::function<void()>& step) {
  try {
    step();
  } catch (const relicfs::Refused&) {
    return true;
  }
  return false;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace relicfs;
  using namespace relicfs::xpat::fuzz;
  const std::string bytes(reinterpret_cast<const char*>(data), size);
  const std::string ranges = bytes.substr(0, bytes.find('\f'));
  const OpenOptions options{.text = "/db/t.txt"};
  test::MemoryInputs inputs("/db/t.rgn", {{"/db/t.rgn", sampleRegions()}, {"/db/t.txt", sampleText}});
  const auto document = xpat::format().open(inputs, options);
  const NodePtr set = resolve(document->root(), "regions/t").value().node;

  Changes ignored;
  if (!isRefused([&] { set->asFolder()->find("ranges")->asValue()->write(ranges, ignored); })) {
    for (const std::size_t cut : {ranges.size() / 2, ranges.size() - 1, ranges.size()}) {
      require(!isRefused([&] { set->asFolder()->screen("ranges", ranges.substr(0, cut)); }),
              "a good start was refused");
    }
  }
  if (ranges.size() < size) {
    const std::string text = bytes.substr(ranges.size() + 1);
    tryWrite(*document, "text", text);
    tryWrite(*document, "regions/t/001.txt", text.substr(text.size() / 2));
  }
  requireSurvival(*document, inputs, options);
  return 0;
}
