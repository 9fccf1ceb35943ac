# Runs the .NET SDK for the header and for each instruction level, and defines MinNorm::minnorm.
# The file named after the system says how the levels become a library.
include(${CMAKE_CURRENT_LIST_DIR}/${CMAKE_SYSTEM_NAME}.cmake OPTIONAL RESULT_VARIABLE minnorm_platform)
if(NOT minnorm_platform)
  message(FATAL_ERROR "MinNorm has no build for ${CMAKE_SYSTEM_NAME}; docs/architecture.md lists what a port needs.")
endif()
find_program(MINNORM_DOTNET dotnet HINTS ENV DOTNET_ROOT NO_CMAKE_FIND_ROOT_PATH)
if(NOT MINNORM_DOTNET)
  message(FATAL_ERROR "Building MinNorm needs the .NET 10 SDK on the PATH. The prebuilt archive does not.")
endif()

file(GLOB_RECURSE minnorm_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/* ${PROJECT_SOURCE_DIR}/build/HeaderGenerator/*)
list(APPEND minnorm_sources ${PROJECT_SOURCE_DIR}/VERSION ${PROJECT_SOURCE_DIR}/Directory.Build.props)
set(minnorm_work ${PROJECT_BINARY_DIR}/dotnet)
set(minnorm_flags -c Release --nologo -v quiet --disable-build-servers -p:RunAnalyzers=false)
set(minnorm_header ${PROJECT_BINARY_DIR}/include/minnorm.h)
set(minnorm_notices ${PROJECT_BINARY_DIR}/notices/dotnet)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include)

add_custom_command(OUTPUT ${minnorm_header} ${PROJECT_BINARY_DIR}/abi.txt
    ${PROJECT_BINARY_DIR}/generated/minnorm_fields.h ${PROJECT_BINARY_DIR}/generated/library.ts
  COMMAND ${MINNORM_DOTNET} build ${PROJECT_SOURCE_DIR}/build/HeaderGenerator ${minnorm_flags} -p:ArtifactsPath=${minnorm_work}/header
  COMMAND ${MINNORM_DOTNET} ${minnorm_work}/header/bin/HeaderGenerator/release/HeaderGenerator.dll ${PROJECT_BINARY_DIR}
  DEPENDS ${minnorm_sources} COMMENT "Generating minnorm.h" VERBATIM)

# The levels share one compilation to IL, so each waits for the one before it.
set(minnorm_compiled "")
foreach(level IN LISTS minnorm_levels)
  set(output ${minnorm_work}/${level}/${minnorm_published})
  add_custom_command(OUTPUT ${output}
    COMMAND ${MINNORM_DOTNET} publish ${PROJECT_SOURCE_DIR}/src/MinNorm.Native ${minnorm_flags} -r ${minnorm_runtime}
      -p:ArtifactsPath=${minnorm_work}/library -p:Level=${level} ${minnorm_publish_flags} -o ${minnorm_work}/${level}
    COMMAND ${CMAKE_COMMAND} -E touch ${output}
    COMMAND ${CMAKE_COMMAND} -E copy_directory ${minnorm_work}/${level}/notices ${minnorm_notices}
    DEPENDS ${minnorm_sources} ${minnorm_compiled} COMMENT "Compiling the solver for ${level}" VERBATIM)
  list(APPEND minnorm_compiled ${output})
endforeach()

set(minnorm_files "")
minnorm_assemble()
add_custom_target(minnorm_native ALL DEPENDS ${minnorm_header} ${minnorm_files})

add_library(MinNorm::minnorm SHARED IMPORTED GLOBAL)
set_target_properties(MinNorm::minnorm PROPERTIES
  IMPORTED_LOCATION ${minnorm_location}
  IMPORTED_SONAME ${minnorm_library}
  IMPORTED_IMPLIB ${PROJECT_BINARY_DIR}/lib/${minnorm_link_name}
  MINNORM_LEVEL_FOLDERS "${minnorm_level_folders}"
  MINNORM_NOTICES "${PROJECT_SOURCE_DIR}/LICENSE;${minnorm_notices}"
  INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_BINARY_DIR}/include;${PROJECT_SOURCE_DIR}/bindings/c/include")
add_dependencies(MinNorm::minnorm minnorm_native)
include(${CMAKE_CURRENT_LIST_DIR}/MinNormRuntime.cmake)
