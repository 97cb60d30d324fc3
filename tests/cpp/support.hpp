// What the C++ tests add to the C harness.
#ifndef SUPPORT_HPP
#define SUPPORT_HPP

#include <algorithm>
#include <cstring>
#include <kershaw.hpp>
#include <vector>

extern "C" {
#include "../c/harness.h"
}

using Vector = std::vector<double>;

// Not derived from std::exception, so only an exception that kept its type is caught.
struct HostError {
    int id;
};

template <class Exception, class Body>
Exception thrown_by(const char *file, int line, Body body) {
    try {
        body();
    } catch (const Exception &exception) {
        return exception;
    }
    fail_at(file, line, "nothing was thrown");
}

#define THROWN(Exception, ...) \
    thrown_by<Exception>(__FILE__, __LINE__, [&] { (void)(__VA_ARGS__); })

// The call throws an Error with `expected`, and the message contains `words`.
#define CHECK_THROWS(call, expected, words)                                              \
    do {                                                                                 \
        const auto error = THROWN(kershaw::Error, call);                                 \
        CHECK_THAT(error.code() == (expected) && std::strstr(error.what(), words),       \
                   "%s threw %s \"%s\"", #call, error_name(error.code()), error.what()); \
    } while (0)

inline kershaw::Solver plane_source() {
    kershaw::Solver solver(2, 2, 6);
    solver.set_case(kershaw::Case::PlaneSource);
    return solver;
}

inline auto constant(double value) {
    return [value](double, kershaw::Input, kershaw::Output out) {
        std::fill(out.begin(), out.end(), value);
    };
}

#endif
