# Each ROOM_WHAT.cpp is one fuzzer, fuzz_ROOM_WHAT, linked with the room that its name starts with.
file(GLOB support_sources CONFIGURE_DEPENDS ../unit/support/*.cpp)
# That one reports through GoogleTest, which the fuzzers do without.
list(FILTER support_sources EXCLUDE REGEX known_edits)
add_library(fuzz_support STATIC ${support_sources})
target_compile_definitions(fuzz_support PRIVATE RELICFS_ROOT="${PROJECT_SOURCE_DIR}")
target_include_directories(fuzz_support PUBLIC ../unit ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(fuzz_support PUBLIC relicfs_tree)

add_custom_target(fuzzers)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source ${sources})
  cmake_path(GET source STEM name)
  string(REGEX REPLACE "_.*" "" room ${name})
  add_executable(fuzz_${name} ${source})
  target_link_libraries(fuzz_${name} PRIVATE relicfs_${room} fuzz_support)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzzers fuzz_${name})
endforeach()

# What the workspace's fuzzer drives it with must be quick, and must not guide it.
add_library(fuzz_driver STATIC ../unit/workspace/client.cpp ../unit/workspace/meaning.cpp
            ../unit/workspace/operations.cpp)
target_compile_options(fuzz_driver PRIVATE -fno-sanitize=fuzzer-no-link)
target_link_libraries(fuzz_driver PUBLIC relicfs_workspace fuzz_support)
target_link_libraries(fuzz_workspace_operations PRIVATE fuzz_driver)
