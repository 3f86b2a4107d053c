cmake_minimum_required(VERSION 3.25)
project(relicfs VERSION 1.1.0 LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
option(CMAKE_UNITY_BUILD "Compile each room as one unit, which is four times as quick" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2")

option(RELICFS_TESTS "Build the unit tests" ${BUILD_TESTING})
option(RELICFS_FUZZ "Build the fuzzers (needs clang)" OFF)
set(RELICFS_SANITIZE "" CACHE STRING "The sanitizers to build with, as for -fsanitize=")

add_compile_options(-Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -Wno-missing-field-initializers)
# A newer compiler's new warning must not stop a user's build.
if((RELICFS_TESTS OR RELICFS_FUZZ) AND NOT DEFINED CMAKE_COMPILE_WARNING_AS_ERROR)
  set(CMAKE_COMPILE_WARNING_AS_ERROR ON)
endif()
# GCC 12 sees an overlap in `"text" + std::string` that is not there.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
# Clang stumbles over deprecations inside libstdc++ 12.
if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  add_compile_options(-Wno-deprecated-declarations)
endif()
# The width of time_t is left to the system, since libfuse must agree with us on `struct stat`.
add_compile_definitions(_FILE_OFFSET_BITS=64)
if(RELICFS_SANITIZE)
  # With sanitizers GCC 12 warns of what cannot happen; the plain build has the last word on warnings.
  string(APPEND CMAKE_CXX_FLAGS_RELEASE " -O1 -w -D_GLIBCXX_ASSERTIONS")
  add_compile_options(-fsanitize=${RELICFS_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${RELICFS_SANITIZE})
endif()
if(RELICFS_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS filesystem)
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET libutf8proc)
pkg_check_modules(fuse REQUIRED IMPORTED_TARGET fuse3>=3.14)
pkg_check_modules(md REQUIRED IMPORTED_TARGET libmd)
pkg_check_modules(png REQUIRED IMPORTED_TARGET libpng>=1.6.29)
pkg_check_modules(history REQUIRED IMPORTED_TARGET sqlite3>=3.31 libzstd>=1.4.5 libxxhash>=0.8)
foreach(header CLI/App.hpp nlohmann/json.hpp)
  string(MAKE_C_IDENTIFIER folder_of_${header} folder)
  find_path(${folder} ${header} REQUIRED)
  include_directories(SYSTEM ${${folder}})
endforeach()
include(GNUInstallDirs)

# Each file NAME.EXTENSION of the web pages becomes the constant embedded::NAME_EXTENSION, in the header
# embedded/NAME_EXTENSION.h. That happens while configuring, so that clang-tidy finds them without a build.
file(GLOB_RECURSE page_files CONFIGURE_DEPENDS src/*.html src/*.css src/*.js)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_files})
foreach(page_file ${page_files})
  cmake_path(GET page_file FILENAME constant)
  string(MAKE_C_IDENTIFIER ${constant} constant)
  file(READ ${page_file} content)
  file(CONFIGURE OUTPUT generated/embedded/${constant}.h @ONLY CONTENT [[
#pragma once
namespace relicfs::embedded {
inline constexpr char @constant@[] = R"embedded(@content@)embedded";
}
]])
endforeach()

# Makes the library relicfs_NAME from the sources in FOLDER and below it. Further arguments are what it uses.
function(add_room name folder)
  if(name STREQUAL formats)
    # Its sub-folders are rooms of their own.
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  else()
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  endif()
  add_library(relicfs_${name} STATIC ${sources})
  target_include_directories(relicfs_${name} PUBLIC include ${PROJECT_BINARY_DIR}/generated)
  target_link_libraries(relicfs_${name} PUBLIC ${ARGN})
endfunction()

add_room(store src/store fmt::fmt Boost::filesystem Threads::Threads PkgConfig::history)
add_room(tree src/tree relicfs_store PkgConfig::utf8proc)

# Each folder NAME with a format.cpp is a format. It gets the header relicfs/formats/NAME.h, which declares
# NAME::format(), and relicfs/formats/all.h includes those. Its mime.xml, if it has one, is installed.
file(GLOB format_rows CONFIGURE_DEPENDS src/formats/*/format.cpp)
foreach(row ${format_rows})
  cmake_path(GET row PARENT_PATH folder)
  cmake_path(GET folder FILENAME name)
  add_room(${name} ${folder} relicfs_tree PkgConfig::md)
  list(APPEND format_libraries relicfs_${name})
  file(CONFIGURE OUTPUT generated/relicfs/formats/${name}.h @ONLY CONTENT [[
#pragma once
#include "relicfs/tree/model/format.h"
namespace relicfs::@name@ {
const Format& format();
}
]])
  string(APPEND format_includes "#include \"relicfs/formats/${name}.h\"\n")
  install(FILES ${folder}/mime.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages RENAME relicfs-${name}.xml OPTIONAL)
endforeach()
file(CONFIGURE OUTPUT generated/relicfs/formats/all.h CONTENT "#pragma once\n${format_includes}")
target_link_libraries(relicfs_tioga PRIVATE PkgConfig::png)
add_room(formats src/formats ${format_libraries})
add_room(workspace src/workspace relicfs_formats)
add_room(mount mount relicfs_workspace)
target_link_libraries(relicfs_mount PRIVATE PkgConfig::fuse)

file(GLOB cli_sources CONFIGURE_DEPENDS src/cli/*.cpp)
add_executable(relicfs ${cli_sources})
target_link_libraries(relicfs PRIVATE relicfs_mount)
target_compile_definitions(relicfs PRIVATE RELICFS_VERSION="${PROJECT_VERSION}")

install(TARGETS relicfs)
install(FILES README.md TYPE DOC)
install(DIRECTORY tests/samples DESTINATION ${CMAKE_INSTALL_DATADIR}/relicfs PATTERN journals EXCLUDE)
foreach(type relicfs fuse.relicfs)
  install(PROGRAMS mount/mount.relicfs TYPE SBIN RENAME mount.${type})
  install(PROGRAMS mount/umount.relicfs TYPE SBIN RENAME umount.${type})
endforeach()

# man/NAME.SECTION.md becomes the page NAME.SECTION.
find_program(LOWDOWN lowdown REQUIRED)
file(GLOB page_sources CONFIGURE_DEPENDS man/*.md)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/man)
foreach(source ${page_sources})
  cmake_path(GET source STEM LAST_ONLY page)
  string(REGEX MATCH "[0-9]$" section ${page})
  add_custom_command(OUTPUT man/${page} DEPENDS ${source}
                     COMMAND ${LOWDOWN} -s -Tman --out-no-smarty --parse-no-super -M "source=relicfs ${PROJECT_VERSION}"
                             -o man/${page} ${source}
                     VERBATIM)
  list(APPEND pages man/${page})
  install(FILES ${PROJECT_BINARY_DIR}/man/${page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man${section})
endforeach()

# The completions take their commands, options, formats and views from the program's --help.
function(add_completion template folder name)
  set(sources ${PROJECT_SOURCE_DIR}/src/cli/completions)
  add_custom_command(OUTPUT completions/${template} DEPENDS relicfs ${sources}/fill.awk ${sources}/${template}
                     COMMAND relicfs --help > completions/${template}.help
                     COMMAND awk -f ${sources}/fill.awk completions/${template}.help ${sources}/${template}
                             > completions/${template}
                     VERBATIM)
  set(completions ${completions} completions/${template} PARENT_SCOPE)
  install(FILES ${PROJECT_BINARY_DIR}/completions/${template} DESTINATION ${CMAKE_INSTALL_DATADIR}/${folder} RENAME ${name})
endfunction()
if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
  message(STATUS "The shell completions are left out, since the program cannot run here")
else()
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/completions)
  add_completion(relicfs.bash bash-completion/completions relicfs)
  add_completion(_relicfs zsh/site-functions _relicfs)
  add_completion(relicfs.fish fish/vendor_completions.d relicfs.fish)
endif()
add_custom_target(manual ALL DEPENDS ${pages} ${completions})

# ctest runs each module of tests/mount, and the unit tests if they are built. The labels are `mount` and `unit`.
enable_testing()
file(GLOB mount_tests CONFIGURE_DEPENDS tests/mount/test_*.py)
foreach(source ${mount_tests})
  cmake_path(GET source STEM module)
  add_test(NAME ${module} COMMAND python3 -B ${PROJECT_SOURCE_DIR}/tests/mount/run.py ${module})
  set_tests_properties(${module} PROPERTIES LABELS mount ENVIRONMENT RELICFS=$<TARGET_FILE:relicfs>
                       SKIP_REGULAR_EXPRESSION "\n0 passed, 0 failed")
endforeach()

if(RELICFS_TESTS)
  add_subdirectory(tests/unit)
endif()
if(RELICFS_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
