# A user's project. It fetches kershaw from KERSHAW_URL if that is given, and else finds it.
cmake_minimum_required(VERSION 3.16)
project(consumer LANGUAGES C CXX Fortran)

# Too old for the wrapper, so that kershaw::cxx has to raise it.
set(CMAKE_CXX_STANDARD 11)
set(examples "${PROJECT_SOURCE_DIR}/examples")

if(KERSHAW_URL)
    include(FetchContent)
    FetchContent_Declare(kershaw GIT_REPOSITORY "${KERSHAW_URL}" GIT_TAG main)
    FetchContent_MakeAvailable(kershaw)
endif()

# Each folder looks for kershaw itself, as the parts of a large project do.
add_subdirectory(plane_source)
add_subdirectory(own_problem)
