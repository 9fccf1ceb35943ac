# Runs the .NET SDK for the header and for one library per instruction level, and defines MinNorm::minnorm.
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
  COMMAND ${MINNORM_DOTNET} build ${PROJECT_SOURCE_DIR}/build/HeaderGenerator ${minnorm_flags} -p:ArtifactsPath=${minnorm_work}/header
  COMMAND ${MINNORM_DOTNET} ${minnorm_work}/header/bin/HeaderGenerator/release/HeaderGenerator.dll ${minnorm_header} ${PROJECT_BINARY_DIR}/abi.txt
  DEPENDS ${minnorm_sources} COMMENT "Generating minnorm.h" VERBATIM)

if(MINNORM_ONLY_LEVEL)
  set(minnorm_levels ${MINNORM_ONLY_LEVEL})
elseif(NOT MINNORM_ALL_LEVELS)
  list(SUBLIST minnorm_levels 0 1 minnorm_levels)
endif()

# The levels share one compilation to IL, so each waits for the one before it.
set(minnorm_libraries "")
set(minnorm_level_folders .)
foreach(level IN LISTS minnorm_levels)
  set(directory ${PROJECT_BINARY_DIR}/lib)
  if(minnorm_libraries)
    string(APPEND directory /${minnorm_level_directory}/${level})
    list(APPEND minnorm_level_folders ${minnorm_level_directory}/${level})
  endif()
  file(MAKE_DIRECTORY ${directory})
  add_custom_command(OUTPUT ${directory}/${minnorm_soname}
    COMMAND ${MINNORM_DOTNET} publish ${PROJECT_SOURCE_DIR}/src/MinNorm.Native ${minnorm_flags} -r ${minnorm_runtime}
      -p:ArtifactsPath=${minnorm_work}/library -p:Level=${level} -p:CppCompilerAndLinker=${CMAKE_C_COMPILER}
      -p:ObjCopyName=${CMAKE_OBJCOPY} -o ${minnorm_work}/${level}
    COMMAND ${CMAKE_COMMAND} -E rm -f ${directory}/${minnorm_soname}
    COMMAND ${CMAKE_COMMAND} -E copy ${minnorm_work}/${level}/${minnorm_published} ${directory}/${minnorm_soname}
    COMMAND ${CMAKE_COMMAND} -E copy_directory ${minnorm_work}/${level}/notices ${minnorm_notices}
    DEPENDS ${minnorm_sources} ${minnorm_libraries} COMMENT "Compiling ${minnorm_soname} for ${level}" VERBATIM)
  list(APPEND minnorm_libraries ${directory}/${minnorm_soname})
endforeach()
file(CREATE_LINK ${minnorm_soname} ${PROJECT_BINARY_DIR}/lib/${minnorm_link_name} SYMBOLIC)
add_custom_target(minnorm_native ALL DEPENDS ${minnorm_header} ${minnorm_libraries})

add_library(MinNorm::minnorm SHARED IMPORTED GLOBAL)
set_target_properties(MinNorm::minnorm PROPERTIES
  IMPORTED_LOCATION ${PROJECT_BINARY_DIR}/lib/${minnorm_soname}
  IMPORTED_SONAME ${minnorm_soname}
  MINNORM_LEVEL_FOLDERS "${minnorm_level_folders}"
  MINNORM_NOTICES "${PROJECT_SOURCE_DIR}/LICENSE;${minnorm_notices}"
  INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_BINARY_DIR}/include;${PROJECT_SOURCE_DIR}/bindings/c/include")
add_dependencies(MinNorm::minnorm minnorm_native)
minnorm_add_loader()
include(${CMAKE_CURRENT_LIST_DIR}/MinNormRuntime.cmake)
