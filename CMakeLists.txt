# Builds kershaw from source for FetchContent and add_subdirectory, with the targets of the
# installed package. It writes only into the build tree.
cmake_minimum_required(VERSION 3.16...3.25)

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(kershaw VERSION ${version} LANGUAGES C)

find_program(KERSHAW_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
if(NOT KERSHAW_CARGO)
    message(FATAL_ERROR "Building kershaw from source needs cargo: see https://rustup.rs. "
        "An installed kershaw or its binary archive, taken by find_package, does not.")
endif()

set(source "${PROJECT_SOURCE_DIR}")
set(cargo_dir "${PROJECT_BINARY_DIR}/cargo")
set(library_dir "${PROJECT_BINARY_DIR}/lib")
set(libraries "${library_dir}/libkershaw.a" "${library_dir}/libkershaw.so.0")
file(GLOB_RECURSE rust_sources CONFIGURE_DEPENDS src/*.rs)

# Optimized whatever the build type, since the kernels are far too slow without. MAKEFLAGS would
# point cargo at a job server that make has closed.
add_custom_command(OUTPUT ${libraries}
    COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS
        "${KERSHAW_CARGO}" build --release --locked --target-dir "${cargo_dir}"
    COMMAND "${CMAKE_COMMAND}" -E env "CC=${CMAKE_C_COMPILER}"
        sh scripts/link-libraries.sh "${cargo_dir}/release/libkershaw.a" "${library_dir}"
    DEPENDS ${rust_sources} Cargo.toml Cargo.lock scripts/link-libraries.sh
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
        execute_process(RESULT_VARIABLE kershaw_status COMMAND
            env \"PREFIX=\${kershaw_prefix}\" \"LIBDIR=${CMAKE_INSTALL_LIBDIR}\" RPATH=
            sh \"${source}/scripts/install.sh\" install \"${library_dir}\")
        if(NOT kershaw_status EQUAL 0)
            message(FATAL_ERROR \"kershaw could not be installed\")
        endif()")
endif()
