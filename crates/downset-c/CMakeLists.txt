# Builds the library with Cargo, and offers it as downset::downset. docs/cpp.md says how to use it.
cmake_minimum_required(VERSION 3.18...3.31)

include("${CMAKE_CURRENT_LIST_DIR}/cmake/Rust.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/cmake/downsetTargets.cmake")

downset_manifest_field(version version)
project(downset VERSION "${version}" LANGUAGES C)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" is_top_level)
option(DOWNSET_INSTALL "Install Downset with the project" ${is_top_level})
option(DOWNSET_EXAMPLES "Build Downset's example, which needs a C++17 compiler" OFF)
set(DOWNSET_RUST_TARGET "" CACHE STRING "Rust's name of the target, if that is not this machine")
set(DOWNSET_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where Cargo builds")

downset_find_rust(host)
set(target "${host}")
set(target_flag "")
set(built "${DOWNSET_CARGO_TARGET_DIR}/release")
# Cargo would obey this variable, and then build in another folder.
if(NOT DOWNSET_RUST_TARGET)
  set(DOWNSET_RUST_TARGET "$ENV{CARGO_BUILD_TARGET}")
endif()
if(DOWNSET_RUST_TARGET)
  set(target "${DOWNSET_RUST_TARGET}")
  set(target_flag "--target=${target}")
  set(built "${DOWNSET_CARGO_TARGET_DIR}/${target}/release")
elseif(CMAKE_CROSSCOMPILING)
  message(FATAL_ERROR "To cross-compile Downset, set DOWNSET_RUST_TARGET to Rust's name of the "
                      "target, such as aarch64-unknown-linux-gnu.")
endif()
downset_system_libraries("${target}" system_libraries)

# The files that Cargo makes. A program must find the shared library by its name, not by the path
# at which it was linked, so that an installation can be moved.
set(static_name libdownset_c.a)
set(import_name "")
set(rustc_flags "")
# Without this flag a program that links the static library carries all of it. MSVC needs none.
set(drop_unused "-Wl,--gc-sections")
if(target MATCHES "windows-msvc")
  set(static_name downset_c.lib)
  set(shared_name downset_c.dll)
  set(import_name downset_c.dll.lib)
  set(drop_unused "")
elseif(target MATCHES "windows")
  set(shared_name downset_c.dll)
  set(import_name libdownset_c.dll.a)
elseif(target MATCHES "apple")
  set(shared_name libdownset_c.dylib)
  set(rustc_flags "-Clink-arg=-Wl,-install_name,@rpath/${shared_name}")
  set(drop_unused "-Wl,-dead_strip")
else()
  set(shared_name libdownset_c.so)
  set(rustc_flags "-Clink-arg=-Wl,-soname,${shared_name}")
endif()
if(CMAKE_CROSSCOMPILING AND NOT MSVC)
  list(APPEND rustc_flags "-Clinker=${CMAKE_C_COMPILER}")
endif()

set(files ${static_name} ${shared_name} ${import_name})
list(TRANSFORM files PREPEND "${built}/")
# Cargo knows what is out of date, so it runs in every build. The library is optimised in every
# configuration. Make does not share its job slots with this command, and Cargo would warn of that.
add_custom_target(downset_cargo ALL
  COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS --unset=MFLAGS "RUSTC=${DOWNSET_RUSTC}"
          "${DOWNSET_CARGO}" rustc --lib --release --locked ${target_flag}
          --config "${PROJECT_SOURCE_DIR}/cmake/release.toml"
          --target-dir "${DOWNSET_CARGO_TARGET_DIR}" -- ${rustc_flags}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  BYPRODUCTS ${files}
  COMMENT "Building Downset with Cargo"
  USES_TERMINAL VERBATIM)

downset_add_targets(
  SCOPE GLOBAL
  INCLUDE_DIR "${PROJECT_SOURCE_DIR}/include"
  LIBRARY_DIR "${built}"
  DLL_DIR "${built}"
  STATIC_NAME "${static_name}"
  SHARED_NAME "${shared_name}"
  IMPORT_NAME "${import_name}"
  SYSTEM_LIBRARIES ${system_libraries}
  STATIC_LINK_OPTIONS ${drop_unused})
add_dependencies(downset::static downset_cargo)
add_dependencies(downset::shared downset_cargo)

if(DOWNSET_EXAMPLES)
  enable_language(CXX)
  add_executable(routes examples/routes.cpp)
  target_link_libraries(routes PRIVATE downset::downset)
endif()

if(DOWNSET_INSTALL)
  include("${CMAKE_CURRENT_LIST_DIR}/cmake/Install.cmake")
endif()
