#include "reading.h"

#include "relicfs/formats/table.h"
#include "relicfs/tree/model/error.h"

namespace relicfs {

std::string OpenVersion::text() const {
  const ValuePtr view = document->view(textView);
  return view ? view->read() : "";
}

ReadAs readAsOf(const ReadingWishes& wishes) {
  return {std::string(wishes.format != nullptr ? wishes.format->name : ""), wishes.options.text,
          wishes.options.base};
}

ReadingWishes completed(ReadingWishes wishes, const ReadAs& readAs) {
  if (wishes.format == nullptr) wishes.format = findFormat(readAs.format);
  if (wishes.options.text.empty()) wishes.options.text = readAs.text;
  if (wishes.options.base.empty()) wishes.options.base = readAs.base;
  return wishes;
}

const Format& formatOf(Inputs& inputs, const ReadingWishes& wishes) {
  const Format* format = wishes.format != nullptr ? wishes.format : detectFormat(inputs);
  if (format == nullptr)
    throw Damaged("it is in none of the formats {}; -o format= forces one", formatNames());
  return *format;
}

OpenVersion openInputs(std::unique_ptr<Inputs> inputs, const ReadingWishes& wishes) {
  OpenVersion opened{&formatOf(*inputs, wishes), std::move(inputs)};
  opened.document = openDocument(*opened.format, *opened.inputs, wishes.options);
  return opened;
}

OpenVersion openImage(Disk& disk, Image image, const ReadingWishes& wishes) {
  return openInputs(std::make_unique<ImageInputs>(disk, std::move(image)), wishes);
}

}  // namespace relicfs
