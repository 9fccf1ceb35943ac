# Runs the .NET SDK for the header and for each instruction level, links the levels, and defines the targets.
# The file named after the system gives the names of its files and tools.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  set(minnorm_processor arm64)
  set(minnorm_every_level armv8-a)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$")
  set(minnorm_processor x64)
  set(minnorm_every_level x86-64 x86-64-v3 x86-64-v4)
else()
  message(FATAL_ERROR "MinNorm builds for x86-64 and arm64, not for ${CMAKE_SYSTEM_PROCESSOR}.")
endif()
set(minnorm_levels ${minnorm_every_level})
if(MINNORM_ONLY_LEVEL)
  set(minnorm_levels ${MINNORM_ONLY_LEVEL})
elseif(NOT MINNORM_ALL_LEVELS)
  list(SUBLIST minnorm_levels 0 1 minnorm_levels)
endif()

# Sets MINNORM_<tool> to each of these LLVM tools, by preference of the version that is tested.
function(minnorm_find_llvm)
  foreach(tool IN LISTS ARGN)
    find_program(MINNORM_${tool} NAMES ${tool}-19 ${tool} REQUIRED NO_CMAKE_FIND_ROOT_PATH)
  endforeach()
endfunction()

set(minnorm_linked ${PROJECT_BINARY_DIR}/link)
include(${CMAKE_CURRENT_LIST_DIR}/${CMAKE_SYSTEM_NAME}.cmake OPTIONAL RESULT_VARIABLE minnorm_platform)
if(NOT minnorm_platform)
  message(FATAL_ERROR "MinNorm has no build for ${CMAKE_SYSTEM_NAME}; docs/architecture.md lists what a port needs.")
endif()
find_program(MINNORM_DOTNET dotnet HINTS ENV DOTNET_ROOT NO_CMAKE_FIND_ROOT_PATH)
if(NOT MINNORM_DOTNET)
  message(FATAL_ERROR "Building MinNorm needs the .NET 10 SDK on the PATH. The prebuilt archive does not.")
endif()

file(GLOB_RECURSE minnorm_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/* ${PROJECT_SOURCE_DIR}/build/HeaderGenerator/*)
list(APPEND minnorm_sources ${PROJECT_SOURCE_DIR}/VERSION ${PROJECT_SOURCE_DIR}/Directory.Build.props ${PROJECT_SOURCE_DIR}/global.json)
set(minnorm_work ${PROJECT_BINARY_DIR}/dotnet)
set(minnorm_flags -c Release --nologo -v quiet --disable-build-servers -p:RunAnalyzers=false)
set(minnorm_header ${PROJECT_BINARY_DIR}/include/minnorm.h)
set(minnorm_notices ${PROJECT_BINARY_DIR}/notices/dotnet)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include)

# The SDK runs in the source folder, where global.json holds it to its major version.
add_custom_command(OUTPUT ${minnorm_header} ${PROJECT_BINARY_DIR}/abi.txt
    ${PROJECT_BINARY_DIR}/generated/minnorm_fields.h ${PROJECT_BINARY_DIR}/generated/library.ts
  COMMAND ${MINNORM_DOTNET} build ${PROJECT_SOURCE_DIR}/build/HeaderGenerator ${minnorm_flags} -p:ArtifactsPath=${minnorm_work}/header
  COMMAND ${MINNORM_DOTNET} ${minnorm_work}/header/bin/HeaderGenerator/release/HeaderGenerator.dll ${PROJECT_BINARY_DIR}
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} DEPENDS ${minnorm_sources} COMMENT "Generating minnorm.h" VERBATIM)

# The levels share one compilation to IL, so each waits for the one before it.
set(minnorm_compiled "")
foreach(level IN LISTS minnorm_levels)
  set(output ${minnorm_work}/${level}.o)
  add_custom_command(OUTPUT ${output}
    COMMAND ${MINNORM_DOTNET} build src/MinNorm.Native -t:CompileLevel ${minnorm_flags} -r ${minnorm_runtime} -p:_IsPublishing=true
      -p:ArtifactsPath=${minnorm_work}/library -p:Level=${level} -p:LevelObject=${output} -p:NoticesFolder=${minnorm_notices}
    COMMAND ${CMAKE_COMMAND} -E touch ${output}
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} DEPENDS ${minnorm_sources} ${minnorm_compiled}
    COMMENT "Compiling the solver for ${level}" VERBATIM)
  list(APPEND minnorm_compiled ${output})
endforeach()

string(TOLOWER ${minnorm_library_type} minnorm_library_folder)
set(minnorm_location ${PROJECT_BINARY_DIR}/${minnorm_library_folder}/${minnorm_library})
set(minnorm_static_location ${PROJECT_BINARY_DIR}/lib/${minnorm_static_library})
set(minnorm_files ${minnorm_location} ${minnorm_static_location})
file(GLOB minnorm_link_scripts ${CMAKE_CURRENT_LIST_DIR}/link/*)
add_custom_command(OUTPUT ${minnorm_files}
  COMMAND ${CMAKE_COMMAND} -Dsystem=${CMAKE_SYSTEM_NAME} -Dprocessor=${minnorm_processor} "-Dlevels=${minnorm_compiled}"
    -Dwork=${minnorm_linked} -Dshared=${minnorm_location} -Dstatic=${minnorm_static_location} -Dcompiler=${CMAKE_C_COMPILER}
    -Dversion=${PROJECT_VERSION} ${minnorm_link_tools} -P ${CMAKE_CURRENT_LIST_DIR}/link/Link.cmake
  DEPENDS ${minnorm_compiled} ${minnorm_link_scripts} COMMENT "Linking ${minnorm_library}" VERBATIM)
add_custom_target(minnorm_native ALL DEPENDS ${minnorm_header} ${minnorm_files})

add_library(MinNorm::minnorm SHARED IMPORTED GLOBAL)
add_library(MinNorm::minnorm_static STATIC IMPORTED GLOBAL)
set_target_properties(MinNorm::minnorm PROPERTIES
  IMPORTED_LOCATION ${minnorm_location}
  IMPORTED_SONAME ${minnorm_soname}
  IMPORTED_IMPLIB ${PROJECT_BINARY_DIR}/lib/${minnorm_link_name}
  MINNORM_NOTICES "${PROJECT_SOURCE_DIR}/LICENSE;${minnorm_notices}")
set_target_properties(MinNorm::minnorm_static PROPERTIES
  IMPORTED_LOCATION ${minnorm_static_location}
  INTERFACE_LINK_LIBRARIES "${minnorm_system_libraries}")
foreach(target MinNorm::minnorm MinNorm::minnorm_static)
  target_include_directories(${target} INTERFACE ${PROJECT_BINARY_DIR}/include ${PROJECT_SOURCE_DIR}/bindings/c/include)
  add_dependencies(${target} minnorm_native)
endforeach()
include(${CMAKE_CURRENT_LIST_DIR}/MinNormRuntime.cmake)
