# A user's project. `.ci/run cpp` copies it out of the workspace, and builds it in both ways.
cmake_minimum_required(VERSION 3.18...3.31)
project(downset_tests LANGUAGES C)

option(WITH_CXX "Build the tests in C++ and the example too" ON)
option(SANITIZE "Use the address and undefined-behaviour sanitizers" ON)
set(CRATE "" CACHE PATH "The folder of downset-c. Without it, an installed Downset is used.")

set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_EXTENSIONS OFF)
# Otherwise the headers of an imported target count as the system's, and give no warnings.
set(CMAKE_NO_SYSTEM_FROM_IMPORTED ON)
if(WITH_CXX)
  enable_language(CXX)
endif()

if(CRATE)
  add_subdirectory("${CRATE}" downset)
else()
  find_package(downset 0.1 REQUIRED)
endif()

add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror)
if(SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()
link_libraries(downset::downset)
enable_testing()

add_executable(test_c c/main.c c/model.c)
add_test(NAME c COMMAND test_c)

if(WITH_CXX)
  find_package(Threads REQUIRED)
  add_executable(test_cpp cpp/main.cpp cpp/sets.cpp cpp/maps.cpp)
  target_link_libraries(test_cpp PRIVATE Threads::Threads)
  add_test(NAME cpp COMMAND test_cpp)

  add_executable(routes "${CRATE}/examples/routes.cpp")
  add_test(NAME routes COMMAND sh -c "./routes >routes.txt && diff routes.txt \"$0\""
                               "${PROJECT_SOURCE_DIR}/routes.txt")
endif()
