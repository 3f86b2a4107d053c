// Writes a document in Cedar's grammar, or as bare text if it came so and still can be.
#pragma once

#include "../model.h"

namespace relicfs::tioga {

// A container, with the choices of Cedar's own writer.
std::string writeContainer(const Model& model);
// Bare text if the file was that and can stay so with nothing lost; otherwise a container.
std::string write(const Model& model);
// Whether write() gives bare text.
bool staysBare(const Model& model);

}  // namespace relicfs::tioga
