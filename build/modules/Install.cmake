# A relocatable prefix, and the same as a CPack archive.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(minnorm_config_directory ${CMAKE_INSTALL_LIBDIR}/cmake/MinNorm)
set(minnorm_library_directory ${CMAKE_INSTALL_${minnorm_library_type}DIR})
set(minnorm_doc_directory ${CMAKE_INSTALL_DATADIR}/doc/MinNorm)
configure_package_config_file(${CMAKE_CURRENT_LIST_DIR}/MinNormConfig.cmake.in ${PROJECT_BINARY_DIR}/MinNormConfig.cmake
  INSTALL_DESTINATION ${minnorm_config_directory}
  PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR minnorm_library_directory minnorm_doc_directory)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/MinNormConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
file(RELATIVE_PATH minnorm_lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
function(minnorm_describe name)
  list(JOIN ARGN " " flags)
  configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/minnorm.pc.in ${PROJECT_BINARY_DIR}/${name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()
minnorm_describe(minnorm ${minnorm_search_flags} -lminnorm)
minnorm_describe(minnorm-static -lminnorm_static ${minnorm_system_libraries})

install(DIRECTORY ${PROJECT_BINARY_DIR}/lib/ TYPE LIB USE_SOURCE_PERMISSIONS)
install(DIRECTORY ${PROJECT_BINARY_DIR}/include/ ${PROJECT_SOURCE_DIR}/bindings/c/include/ TYPE INCLUDE)
install(FILES ${PROJECT_BINARY_DIR}/MinNormConfig.cmake ${PROJECT_BINARY_DIR}/MinNormConfigVersion.cmake
  ${CMAKE_CURRENT_LIST_DIR}/MinNormRuntime.cmake DESTINATION ${minnorm_config_directory})
minnorm_remove_old_levels(${CMAKE_INSTALL_LIBDIR})
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${minnorm_doc_directory})
install(DIRECTORY ${minnorm_notices} DESTINATION ${minnorm_doc_directory})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR ${minnorm_archive})
  set(CPACK_PACKAGE_FILE_NAME minnorm-${PROJECT_VERSION}-${minnorm_runtime})
  include(CPack)
endif()
