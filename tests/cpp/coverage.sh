#!/bin/sh
# Usage: coverage.sh HEADER WRAPPER TEST... Fails when a function or constant of the C header is
# missing from the C++ wrapper or differs in it, or when no test calls a function's wrapper.
set -eu
header=$1 wrapper=$2
shift 2

# Prints "C-function C++-function" for each use of the one inside the other.
uses=$(awk '
    { sub(/\/\/.*/, "") }
    /^(class|struct) / { indent = "    " }
    /^(};|namespace)/ { indent = "" }
    match($0, "^" indent "([^ ][^(]*[ *&])?~?[A-Za-z_]+[(]") {
        owner = substr($0, 1, RLENGTH - 1)
        sub(/.*[ *&]/, "", owner)
    }
    {
        while (match($0, /kershaw_[a-z_0-9]+/)) {
            print substr($0, RSTART, RLENGTH), owner
            $0 = substr($0, RSTART + RLENGTH)
        }
    }' "$wrapper")

functions=$(sed -n 's/^[a-z][a-z_0-9 ]* \**kershaw_\([a-z_0-9]*\)(.*/\1/p' "$header")
status=0
for name in ${functions:?}; do
    case $name in
    create) owner=Solver call='Solver [a-z]*(' ;;
    destroy) owner='~State' call='Solver [a-z]*(' ;;
    copy) owner=copy_from call='\.copy_from(' ;;
    *) owner=$name call="[ .:(]$name(" ;;
    esac
    if ! printf '%s\n' "$uses" | grep -qx "kershaw_$name $owner"; then
        echo "$wrapper: no function $owner calls kershaw_$name" >&2
        status=1
    elif ! grep -q "$call" "$@"; then
        echo "no C++ test calls $owner" >&2
        status=1
    fi
done

# KERSHAW_TALLY_INFLOW_LEFT is Tally::InflowLeft; an underscore stays only between two digits.
assertions=$(awk '
    function title(word) { return substr(word, 1, 1) tolower(substr(word, 2)) }
    $1 == "#define" && NF > 2 {
        words = split($2 == "KERSHAW_OK" ? "KERSHAW_ERROR_OK" : $2, word, "_")
        name = (word[2] == "ERROR" ? "Code" : title(word[2])) "::"
        for (i = 3; i <= words; i++)
            name = name (name ~ /[0-9]$/ && word[i] ~ /^[0-9]/ ? "_" : "") title(word[i])
        if (word[2] == "MAX") name = tolower(substr($2, length("KERSHAW_") + 1))
        printf "static_assert(static_cast<long long>(kershaw::%s) == %s);\n", name, $2
    }' "$header")

# The wrapper passes every argument to the C prototype, so the compiler sees a type that differs.
printf '#include "%s"\n' "$header" "$wrapper" | { cat && printf '%s\n' "${assertions:?}"; } |
    ${CXX:-c++} -std=c++17 -Wall -Wextra -Wpedantic -Wconversion -Wsign-conversion -Wshadow \
        -Wold-style-cast -Werror -I. -I"$(dirname "$header")" -fsyntax-only -x c++ - || status=1

[ $status = 0 ] || exit 1
echo "C++: $(echo "$functions" | wc -l) functions and $(echo "$assertions" | wc -l) constants agree"
