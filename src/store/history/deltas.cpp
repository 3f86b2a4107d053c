#include "deltas.h"

#include <zstd.h>

#include <bit>
#include <memory>
#include <stdexcept>

#include "relicfs/store/bytes.h"

namespace relicfs {
namespace {

constexpr std::size_t wordSize = sizeof(std::uint32_t);
constexpr int widestWindow = 28;

// Replaces each whole word by its step from the one before, or with `back` the steps by the words.
std::string filtered(std::string bytes, DeltaFilter filter, bool back) {
  const ByteOrder order = filter == DeltaFilter::bigEndianSteps ? ByteOrder::big : ByteOrder::little;
  std::uint32_t previous = 0;
  for (std::size_t at = 0; at + wordSize <= bytes.size(); at += wordSize) {
    const std::uint32_t stored = loadNumber(bytes.data() + at, order);
    const std::uint32_t result = back ? stored + previous : stored - previous;
    previous = back ? result : stored;
    const std::uint32_t ordered = boost::endian::conditional_reverse(result, ByteOrder::native, order);
    std::memcpy(bytes.data() + at, &ordered, wordSize);
  }
  return bytes;
}

// Whether most of its words are a little greater than the one before.
bool holdsOffsets(std::string_view bytes, ByteOrder order) {
  constexpr std::uint32_t longestStep = 1 << 16;
  std::size_t rising = 0;
  for (std::size_t at = wordSize; at + wordSize <= bytes.size(); at += wordSize) {
    const std::uint32_t step =
        loadNumber(bytes.data() + at, order) - loadNumber(bytes.data() + at - wordSize, order);
    rising += step != 0 && step < longestStep ? 1 : 0;
  }
  return 2 * rising > bytes.size() / wordSize;
}

std::string compressed(std::string_view base, std::string_view bytes) {
  const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context(ZSTD_createCCtx(), ZSTD_freeCCtx);
  if (!context) throw std::bad_alloc();
  if (!base.empty()) {
    // The plain search forgets what lies far back, and so most of a long base.
    const auto window =
        std::clamp(static_cast<int>(std::bit_width(base.size() + bytes.size())), 10, widestWindow);
    ZSTD_CCtx_setParameter(context.get(), ZSTD_c_windowLog, window);
    ZSTD_CCtx_setParameter(context.get(), ZSTD_c_enableLongDistanceMatching, 1);
    ZSTD_CCtx_refPrefix(context.get(), base.data(), base.size());
  }
  std::string data(ZSTD_compressBound(bytes.size()), '\0');
  const std::size_t length =
      ZSTD_compress2(context.get(), data.data(), data.size(), bytes.data(), bytes.size());
  if (ZSTD_isError(length) != 0) throw std::runtime_error(ZSTD_getErrorName(length));
  data.resize(length);
  return data;
}

std::optional<std::string> expanded(std::string_view base, std::string_view data, std::size_t size) {
  const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (!context) throw std::bad_alloc();
  ZSTD_DCtx_setParameter(context.get(), ZSTD_d_windowLogMax, widestWindow);
  if (!base.empty()) ZSTD_DCtx_refPrefix(context.get(), base.data(), base.size());
  std::string bytes(size, '\0');
  if (ZSTD_decompressDCtx(context.get(), bytes.data(), size, data.data(), data.size()) != size)
    return std::nullopt;
  return bytes;
}

}  // namespace

Delta makeDelta(std::string_view base, std::string_view bytes) {
  const DeltaFilter filter = holdsOffsets(bytes, ByteOrder::big)      ? DeltaFilter::bigEndianSteps
                             : holdsOffsets(bytes, ByteOrder::little) ? DeltaFilter::littleEndianSteps
                                                                      : DeltaFilter::none;
  if (filter == DeltaFilter::none) return {filter, compressed(base, bytes)};
  return {filter, compressed(filtered(std::string(base), filter, false),
                             filtered(std::string(bytes), filter, false))};
}

std::optional<std::string> applyDelta(std::string_view base, DeltaFilter filter, std::string_view data,
                                      std::size_t size) {
  if (filter == DeltaFilter::none) return expanded(base, data, size);
  auto steps = expanded(filtered(std::string(base), filter, false), data, size);
  return steps ? std::optional(filtered(std::move(*steps), filter, true)) : std::nullopt;
}

}  // namespace relicfs
