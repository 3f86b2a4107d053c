# Each ROOM_WHAT.cpp is one fuzzer, fuzz_ROOM_WHAT, linked with the room that its name starts with.
add_library(fuzz_support STATIC ../unit/support/memory_inputs.cpp ../unit/support/snapshot.cpp)
target_include_directories(fuzz_support PUBLIC ../unit ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(fuzz_support PUBLIC relicfs_tree)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source ${sources})
  cmake_path(GET source STEM name)
  string(REGEX REPLACE "_.*" "" room ${name})
  add_executable(fuzz_${name} ${source})
  target_link_libraries(fuzz_${name} PRIVATE relicfs_${room} fuzz_support)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endforeach()
