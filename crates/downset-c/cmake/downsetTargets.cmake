# Defines downset::static, downset::shared, and downset::downset for one of them. A build from
# source and an installed Downset both use this.
function(downset_add_targets)
  cmake_parse_arguments(PARSE_ARGV 0 arg ""
    "SCOPE;INCLUDE_DIR;LIBRARY_DIR;DLL_DIR;STATIC_NAME;SHARED_NAME;IMPORT_NAME"
    "SYSTEM_LIBRARIES;STATIC_LINK_OPTIONS")

  add_library(downset::static STATIC IMPORTED ${arg_SCOPE})
  set_target_properties(downset::static PROPERTIES
    IMPORTED_LOCATION "${arg_LIBRARY_DIR}/${arg_STATIC_NAME}"
    INTERFACE_LINK_LIBRARIES "${arg_SYSTEM_LIBRARIES}"
    INTERFACE_LINK_OPTIONS "${arg_STATIC_LINK_OPTIONS}")

  add_library(downset::shared SHARED IMPORTED ${arg_SCOPE})
  if(arg_IMPORT_NAME)
    set_target_properties(downset::shared PROPERTIES
      IMPORTED_LOCATION "${arg_DLL_DIR}/${arg_SHARED_NAME}"
      IMPORTED_IMPLIB "${arg_LIBRARY_DIR}/${arg_IMPORT_NAME}")
  else()
    set(soname "${arg_SHARED_NAME}")
    if(APPLE)
      set(soname "@rpath/${soname}")
    endif()
    set_target_properties(downset::shared PROPERTIES
      IMPORTED_LOCATION "${arg_LIBRARY_DIR}/${arg_SHARED_NAME}"
      IMPORTED_SONAME "${soname}")
  endif()

  # CMake fails if a directory without C++ is asked for C++17 while another has C++.
  set_target_properties(downset::static downset::shared PROPERTIES
    INTERFACE_INCLUDE_DIRECTORIES "${arg_INCLUDE_DIR}"
    INTERFACE_COMPILE_FEATURES "$<$<BOOL:$<CXX_COMPILER_ID>>:cxx_std_17>")

  if(NOT DEFINED DOWNSET_SHARED)
    set(DOWNSET_SHARED "${BUILD_SHARED_LIBS}")
  endif()
  add_library(downset::downset INTERFACE IMPORTED ${arg_SCOPE})
  if(DOWNSET_SHARED)
    set_target_properties(downset::downset PROPERTIES INTERFACE_LINK_LIBRARIES downset::shared)
  else()
    set_target_properties(downset::downset PROPERTIES INTERFACE_LINK_LIBRARIES downset::static)
  endif()
endfunction()
