find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC . ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(test_support PUBLIC relicfs_tree GTest::gmock GTest::gtest rapidcheck)
target_compile_definitions(test_support PRIVATE RELICFS_ROOT="${PROJECT_SOURCE_DIR}")
# Optimising the tests themselves would take longer than running them.
target_compile_options(test_support PUBLIC -O0)

# Each folder is one program, ROOM_test, linked with the room of its name.
file(GLOB rooms CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
foreach(room ${rooms})
  file(GLOB sources CONFIGURE_DEPENDS ${room}/*.cpp)
  if(sources AND TARGET relicfs_${room})
    add_executable(${room}_test ${sources})
    target_link_libraries(${room}_test PRIVATE relicfs_${room} test_support GTest::gtest_main)
    add_test(NAME ${room}_test COMMAND ${room}_test --gtest_brief=1)
    # The property tests draw the same cases in every run.
    set_tests_properties(${room}_test PROPERTIES LABELS unit ENVIRONMENT RC_PARAMS=seed=1)
  endif()
endforeach()
