# The kershaw:: targets, for find_package and for a build from source alike.

cmake_policy(PUSH)
cmake_policy(VERSION 3.16...3.25)

# Adds kershaw::cxx<suffix> and kershaw::fortran<suffix>, which link the target `library`.
function(_kershaw_add_bindings suffix library fortran_source scope)
    if(NOT TARGET kershaw::cxx${suffix})
        add_library(kershaw::cxx${suffix} INTERFACE IMPORTED ${scope})
        target_link_libraries(kershaw::cxx${suffix} INTERFACE ${library})
        target_compile_features(kershaw::cxx${suffix} INTERFACE cxx_std_17)
    endif()
    if(NOT CMAKE_Fortran_COMPILER_LOADED OR TARGET kershaw::fortran${suffix})
        return()
    endif()

    # A .mod file suits only the compiler that wrote it, so the user's compiler builds the module,
    # once for the whole project.
    set(module kershaw_fortran${suffix})
    if(NOT TARGET ${module})
        set(folder "${CMAKE_CURRENT_BINARY_DIR}/${module}")
        file(MAKE_DIRECTORY "${folder}")
        add_library(${module} STATIC EXCLUDE_FROM_ALL "${fortran_source}")
        set_target_properties(${module} PROPERTIES
            Fortran_FORMAT FREE
            Fortran_MODULE_DIRECTORY "${folder}"
            POSITION_INDEPENDENT_CODE ON)
        target_include_directories(${module} PUBLIC "${folder}")
        target_link_libraries(${module} PUBLIC ${library})
    endif()
    # Imported, not an alias, so that a user can export a target that links it.
    add_library(kershaw::fortran${suffix} INTERFACE IMPORTED ${scope})
    target_link_libraries(kershaw::fortran${suffix} INTERFACE ${module})
endfunction()

function(_kershaw_add_targets)
    cmake_parse_arguments(PARSE_ARGV 0 arg
        "" "LIBRARY_DIR;FORTRAN_SOURCE;SCOPE" "INCLUDE_DIRS;SYSTEM_LIBS")
    if(NOT TARGET kershaw::kershaw)
        add_library(kershaw::kershaw SHARED IMPORTED ${arg_SCOPE})
        set_target_properties(kershaw::kershaw PROPERTIES
            IMPORTED_LOCATION "${arg_LIBRARY_DIR}/libkershaw.so.0"
            IMPORTED_SONAME libkershaw.so.0
            INTERFACE_INCLUDE_DIRECTORIES "${arg_INCLUDE_DIRS}")
        add_library(kershaw::static STATIC IMPORTED ${arg_SCOPE})
        set_target_properties(kershaw::static PROPERTIES
            IMPORTED_LOCATION "${arg_LIBRARY_DIR}/libkershaw.a"
            INTERFACE_INCLUDE_DIRECTORIES "${arg_INCLUDE_DIRS}"
            INTERFACE_LINK_LIBRARIES "${arg_SYSTEM_LIBS}")
    endif()
    _kershaw_add_bindings("" kershaw::kershaw "${arg_FORTRAN_SOURCE}" "${arg_SCOPE}")
    _kershaw_add_bindings(_static kershaw::static "${arg_FORTRAN_SOURCE}" "${arg_SCOPE}")
endfunction()

cmake_policy(POP)
