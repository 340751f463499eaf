# Installs the libraries, the headers, and the files for find_package and pkg-config. Each of those
# finds the rest from its own place, so the installed tree can be moved.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(config_dir "${CMAKE_INSTALL_LIBDIR}/cmake/downset")
set(pc_dir "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

install(DIRECTORY include/ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(FILES "${built}/${static_name}" DESTINATION "${CMAKE_INSTALL_LIBDIR}")
if(import_name)
  install(PROGRAMS "${built}/${shared_name}" DESTINATION "${CMAKE_INSTALL_BINDIR}")
  install(FILES "${built}/${import_name}" DESTINATION "${CMAKE_INSTALL_LIBDIR}")
else()
  install(PROGRAMS "${built}/${shared_name}" DESTINATION "${CMAKE_INSTALL_LIBDIR}")
endif()
foreach(licence LICENSE-APACHE LICENSE-MIT)
  # In a clone they are links to the workspace's, and `install` would copy the links.
  get_filename_component(text "${licence}" REALPATH)
  install(FILES "${text}" DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/downset")
endforeach()

configure_package_config_file(cmake/downsetConfig.cmake.in downsetConfig.cmake
  INSTALL_DESTINATION "${config_dir}"
  PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_BINDIR
  NO_SET_AND_CHECK_MACRO)
# A program that works with one release works with every later one.
write_basic_package_version_file(downsetConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/downsetConfig.cmake"
              "${PROJECT_BINARY_DIR}/downsetConfigVersion.cmake"
              cmake/downsetTargets.cmake
        DESTINATION "${config_dir}")

file(RELATIVE_PATH pc_to_include
     "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
string(JOIN " " static_needs ${drop_unused} ${system_libraries})
# With both libraries in one folder, -l takes the shared one, even after `pkg-config --static`.
set(pc_libs "-L\${libdir} -ldownset_c")
set(pc_libs_private "${static_needs}")
configure_file(cmake/downset.pc.in downset.pc @ONLY)
set(pc_libs "\${libdir}/${static_name} ${static_needs}")
set(pc_libs_private "")
configure_file(cmake/downset.pc.in downset-static.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/downset.pc" "${PROJECT_BINARY_DIR}/downset-static.pc"
        DESTINATION "${pc_dir}")
