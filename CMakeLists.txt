# The library alone. Its tests and benchmarks are built with Bazel.
cmake_minimum_required(VERSION 4.4)

file(STRINGS MODULE.bazel version_line REGEX "^    version = ")
string(REGEX MATCH "[0-9.]+" version "${version_line}")
project(acqrel VERSION ${version} LANGUAGES CXX)

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
find_package(Threads REQUIRED)

foreach(part arch queue)
  # Headers are included as "acqrel/...", whatever this folder is called.
  file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/include/acqrel")
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${part}" "${PROJECT_BINARY_DIR}/include/acqrel/${part}"
       SYMBOLIC)
  add_library(acqrel_${part} INTERFACE)
  add_library(acqrel::${part} ALIAS acqrel_${part})
  set_target_properties(acqrel_${part} PROPERTIES EXPORT_NAME ${part})
endforeach()

target_compile_features(acqrel_arch INTERFACE cxx_std_20)
target_include_directories(acqrel_arch INTERFACE
  "$<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>"
  "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_link_libraries(acqrel_queue INTERFACE acqrel_arch Threads::Threads)

# A parent project's prefix is its own. One that exports a target which links ours turns this on.
option(ACQREL_INSTALL "Install acqrel's headers and package files" ${PROJECT_IS_TOP_LEVEL})
if(NOT ACQREL_INSTALL)
  return()
endif()

install(TARGETS acqrel_arch acqrel_queue EXPORT acqrel-targets)
install(DIRECTORY arch queue DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/acqrel"
        FILES_MATCHING PATTERN "*.h" PATTERN "model*" EXCLUDE)
install(DIRECTORY tools/gdb DESTINATION "${CMAKE_INSTALL_DATADIR}/acqrel"
        FILES_MATCHING PATTERN "*.py" PATTERN "__pycache__" EXCLUDE)

set(config_folder "${CMAKE_INSTALL_DATADIR}/cmake/acqrel")
write_basic_package_version_file(acqrel-config-version.cmake
                                 COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(EXPORT acqrel-targets NAMESPACE acqrel:: DESTINATION "${config_folder}")
install(FILES tools/acqrel-config.cmake "${PROJECT_BINARY_DIR}/acqrel-config-version.cmake"
        DESTINATION "${config_folder}")

file(RELATIVE_PATH include_from_pkgconfig "${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig"
     "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(tools/acqrel.pc.in acqrel.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/acqrel.pc" DESTINATION "${CMAKE_INSTALL_DATADIR}/pkgconfig")
