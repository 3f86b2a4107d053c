#include "pixels.h"

#include <png.h>

#include <algorithm>
#include <array>
#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>

#include "allowance.h"

namespace relicfs::tioga::figures {
namespace {

// A line of bits is padded to 32.
std::size_t strideOf(const Pixels& pixels) { return (pixels.width + 31) / 32 * 4; }

// A byte for each sample, with the channels of a pixel side by side.
std::vector<std::uint8_t> samplesOf(const Pixels& pixels, const Levels& levels) {
  std::vector<std::uint8_t> samples(pixels.sampleCount());
  const auto byteAt = [&](std::size_t at) { return static_cast<unsigned char>(pixels.data[at]); };
  const std::size_t area = pixels.lines * pixels.width;
  for (std::size_t at = 0; at < samples.size(); ++at) {
    if (pixels.channels == 0) {
      const std::size_t column = at % pixels.width;
      samples[at] = byteAt(at / pixels.width * strideOf(pixels) + column / 8) >> (7 - column % 8) & 1;
    } else {
      samples[at] =
          levels.of(byteAt(pixels.isInterleaved ? at : at % pixels.channels * area + at / pixels.channels));
    }
  }
  return samples;
}

std::string inBase64(const std::string& bytes) {
  namespace iterators = boost::archive::iterators;
  using Digits = iterators::base64_from_binary<iterators::transform_width<const char*, 6, 8>>;
  std::string text(Digits(bytes.data()), Digits(bytes.data() + bytes.size()));
  return text.append((3 - bytes.size() % 3) % 3, '=');
}

}  // namespace

std::uint8_t Levels::of(double sample) const {
  const double level = (sample - black) / (white - black);
  return level > 0 ? static_cast<std::uint8_t>(std::nearbyint(255 * std::min(level, 1.0))) : 0;
}

void Pixels::check() const {
  const std::uint64_t line = channels == 0 ? strideOf(*this) : std::uint64_t{width} * channels;
  if (lines == 0 || width == 0 || channels == 2 || line * lines != data.size())
    throw Undrawable("it has {} bytes for a picture of {} by {} pixels", data.size(), width, lines);
}

std::string encodePng(const Pixels& pixels, const Palette& palette) {
  png_image image{.version = PNG_IMAGE_VERSION,
                  .width = static_cast<png_uint_32>(pixels.width),
                  .height = static_cast<png_uint_32>(pixels.lines),
                  .format = pixels.channels == 3 ? PNG_FORMAT_RGB : PNG_FORMAT_GRAY};
  if (pixels.channels == 0) {
    image.format = PNG_FORMAT_RGBA_COLORMAP;
    image.colormap_entries = 2;
  }
  const auto ink = [&](int shift) { return static_cast<std::uint8_t>(palette.ink >> shift); };
  const std::array<std::uint8_t, 8> colours{
      255, 255, 255, palette.isClear ? std::uint8_t{0} : std::uint8_t{255}, ink(16), ink(8), ink(0), 255};
  const std::vector<std::uint8_t> samples = samplesOf(pixels, palette.levels);
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string file(size, '\0');
  if (png_image_write_to_memory(&image, file.data(), &size, 0, samples.data(), 0, colours.data()) == 0)
    throw Undrawable("one of its pictures cannot be a PNG ({})", static_cast<const char*>(image.message));
  file.resize(size);
  return inBase64(file);
}

}  // namespace relicfs::tioga::figures
