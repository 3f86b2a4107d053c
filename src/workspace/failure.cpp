#include "relicfs/workspace/failure.h"

#include <new>
#include <system_error>

namespace relicfs {

Error currentError() {
  try {
    throw;
  } catch (const Error& error) {
    return error;
  } catch (const std::system_error& error) {
    return {error.code().value(), "{}", error.what()};
  } catch (const std::bad_alloc&) {
    return {ENOMEM, "there is not enough memory"};
  } catch (const std::exception& error) {
    return {EIO, "{}", error.what()};
  }
}

}  // namespace relicfs
