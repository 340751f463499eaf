# Finding Rust, and asking it what a program must link. An installed Downset needs none of this.

# Reads a field of the package. In a clone it is in the workspace's manifest, and in a published
# crate in the crate's own. Cargo cannot be asked, since it may be missing or too old.
function(downset_manifest_field field out)
  foreach(manifest Cargo.toml ../../Cargo.toml)
    file(STRINGS "${CMAKE_CURRENT_SOURCE_DIR}/${manifest}" lines REGEX "^${field} = \"")
    if(lines MATCHES "^${field} = \"([0-9.]+)")
      set(${out} "${CMAKE_MATCH_1}" PARENT_SCOPE)
      return()
    endif()
  endforeach()
  message(FATAL_ERROR "Downset's Cargo.toml has no ${field}.")
endfunction()

# Sets DOWNSET_CARGO and DOWNSET_RUSTC, and gives Rust's name of this machine.
function(downset_find_rust host)
  downset_manifest_field(rust-version needed)
  set(need "Building Downset needs Rust ${needed} or later")
  # An IDE often lacks the PATH of the user's shell.
  set(homes "$ENV{CARGO_HOME}" "$ENV{HOME}/.cargo" "$ENV{USERPROFILE}/.cargo")
  list(REMOVE_ITEM homes "" "/.cargo")
  list(TRANSFORM homes APPEND "/bin")
  find_program(DOWNSET_CARGO cargo PATHS ${homes} NO_CMAKE_FIND_ROOT_PATH DOC "Cargo")
  get_filename_component(beside "${DOWNSET_CARGO}" DIRECTORY)
  find_program(DOWNSET_RUSTC NAMES $ENV{RUSTC} rustc HINTS "${beside}" NO_CMAKE_FIND_ROOT_PATH
               DOC "The Rust compiler")

  foreach(tool cargo rustc)
    string(TOUPPER "DOWNSET_${tool}" variable)
    set(path "${${variable}}")
    if(NOT path OR NOT EXISTS "${path}")
      message(FATAL_ERROR "${need}, but ${tool} was not found. Install Rust from "
                          "https://rustup.rs, or set ${variable} to the path of ${tool}.")
    endif()
    # In the folder where the build runs, since rustup chooses a toolchain by the folder.
    execute_process(COMMAND "${path}" --version --verbose
                    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
                    OUTPUT_VARIABLE printed ERROR_VARIABLE complaint)
    if(NOT printed MATCHES "^[a-z]+ ([0-9]+\\.[0-9]+\\.[0-9]+)")
      message(FATAL_ERROR "${need}, but ${path} did not tell its version:\n${complaint}")
    elseif(CMAKE_MATCH_1 VERSION_LESS needed)
      message(FATAL_ERROR "${need}, but ${path} is version ${CMAKE_MATCH_1}, which is too old. "
                          "Run `rustup update`, or set ${variable} to a newer ${tool}.")
    endif()
  endforeach()
  string(REGEX MATCH "host: ([^\r\n]+)" line "${printed}")
  set(${host} "${CMAKE_MATCH_1}" PARENT_SCOPE)
endfunction()

# The system libraries that Rust's standard library needs on `target`. The compiler lists them
# when it builds a static library, here an empty one.
function(downset_system_libraries target out)
  set(probe "${CMAKE_CURRENT_BINARY_DIR}/probe")
  file(WRITE "${probe}/empty.rs" "")
  execute_process(COMMAND "${DOWNSET_RUSTC}" --crate-type=staticlib "--target=${target}"
                          --print=native-static-libs --color=never
                          --out-dir "${probe}" "${probe}/empty.rs"
                  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
                  ERROR_VARIABLE printed)
  file(REMOVE_RECURSE "${probe}")
  if(NOT printed MATCHES "native-static-libs: *([^\r\n]*)")
    message(FATAL_ERROR "Rust cannot build Downset for ${target}:\n${printed}")
  endif()
  string(REPLACE " " ";" libraries "${CMAKE_MATCH_1}")
  # The C compiler chooses its own runtime. Naming one would break -static, and MSVC's debug builds.
  list(FILTER libraries EXCLUDE REGEX "^-l(c|gcc_s|System)$|msvcrt(\\.lib)?$|libcmt")
  set(${out} "${libraries}" PARENT_SCOPE)
endfunction()
