# Builds kershaw from source for FetchContent and add_subdirectory, with the targets of the
# installed package. It writes only into the build tree.
cmake_minimum_required(VERSION 3.16...3.25)

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(kershaw VERSION ${version} LANGUAGES C)

if(NOT CMAKE_SYSTEM_NAME STREQUAL "Linux")
    message(FATAL_ERROR "kershaw builds only for Linux, not for ${CMAKE_SYSTEM_NAME}.")
endif()

find_program(KERSHAW_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
if(NOT KERSHAW_CARGO)
    message(FATAL_ERROR "Building kershaw from source needs cargo: see https://rustup.rs. "
        "An installed kershaw or its binary archive, taken by find_package, does not.")
endif()

set(source "${PROJECT_SOURCE_DIR}")
set(cargo_dir "${PROJECT_BINARY_DIR}/cargo")
set(library_dir "${PROJECT_BINARY_DIR}/lib")
set(libraries "${library_dir}/libkershaw.a" "${library_dir}/libkershaw.so.0")
file(GLOB_RECURSE inputs CONFIGURE_DEPENDS src/*.rs scripts/*.sh packaging/*.map packaging/*.txt)

set(KERSHAW_RUST_TARGET "$ENV{CARGO_BUILD_TARGET}" CACHE STRING
    "Rust's name of the system to build for, such as aarch64-unknown-linux-gnu")
set(settings "CC=${CMAKE_C_COMPILER}")
if(KERSHAW_RUST_TARGET)
    list(APPEND settings "CARGO_BUILD_TARGET=${KERSHAW_RUST_TARGET}")
endif()
# Not CMAKE_LINKER and its kin: beside Clang they are LLVM's tools, and the link needs GNU's.
foreach(tool LD AR OBJCOPY READELF)
    if(DEFINED ENV{${tool}})
        list(APPEND settings "${tool}=$ENV{${tool}}")
    endif()
endforeach()

# Optimized whatever the build type, since the kernels are far too slow without.
add_custom_command(OUTPUT ${libraries}
    COMMAND "${CMAKE_COMMAND}" -E env ${settings} sh scripts/build-libraries.sh "${library_dir}"
        "${KERSHAW_CARGO}" build --release --locked --target-dir "${cargo_dir}"
        --message-format=json-render-diagnostics
    DEPENDS ${inputs} Cargo.toml Cargo.lock .cargo/config.toml
    WORKING_DIRECTORY "${source}"
    COMMENT "Building kershaw with cargo"
    USES_TERMINAL VERBATIM)
add_custom_target(kershaw_libraries ALL DEPENDS ${libraries})

file(STRINGS packaging/system-libs.txt system_libs)
separate_arguments(system_libs)
include(packaging/kershaw-targets.cmake)
_kershaw_add_targets(SCOPE GLOBAL
    LIBRARY_DIR "${library_dir}"
    INCLUDE_DIRS "${source}/include" "${source}/bindings/cpp"
    FORTRAN_SOURCE "${source}/bindings/fortran/kershaw.f90"
    SYSTEM_LIBS ${system_libs})
add_dependencies(kershaw::kershaw kershaw_libraries)
add_dependencies(kershaw::static kershaw_libraries)

option(KERSHAW_INSTALL "Install kershaw with the project that builds it" ON)
if(KERSHAW_INSTALL)
    include(GNUInstallDirs)
    install(CODE "
        get_filename_component(kershaw_prefix \"\${CMAKE_INSTALL_PREFIX}/\" ABSOLUTE)
        set(kershaw_manifest \"${PROJECT_BINARY_DIR}/installed.txt\")
        file(REMOVE \"\${kershaw_manifest}\")
        execute_process(RESULT_VARIABLE kershaw_status COMMAND
            env \"PREFIX=\${kershaw_prefix}\" \"LIBDIR=${CMAKE_INSTALL_LIBDIR}\" RPATH=
            \"MANIFEST=\${kershaw_manifest}\"
            sh \"${source}/scripts/install.sh\" install \"${library_dir}\")
        if(NOT kershaw_status EQUAL 0)
            message(FATAL_ERROR \"kershaw could not be installed\")
        endif()
        file(STRINGS \"\${kershaw_manifest}\" kershaw_files ENCODING UTF-8)
        file(REMOVE \"\${kershaw_manifest}\")
        list(APPEND CMAKE_INSTALL_MANIFEST_FILES \${kershaw_files})")
endif()
