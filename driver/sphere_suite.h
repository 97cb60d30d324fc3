/* The critical spheres of Sood, Forster and Parsons, with the materials of criticality_suite.h.
 * A separate code by characteristics finds each k within 1e-5 of the published 1. */
#ifndef SPHERE_SUITE_H
#define SPHERE_SUITE_H

#include "criticality_suite.h"

static const resolution SPHERE_BANDS = {KERSHAW_CLOSURE_KERSHAW, 3, {0, 0.5, 1}, 1};

static const critical_problem published_spheres[] = {
    {"PUb-1-0-SP", 1, {OPEN, OPEN, {{&PUb, 6.082547}}}},
    {"Ua-1-0-SP", 1, {OPEN, OPEN, {{&Ua, 7.428998}}}},
    {"Ub-H2O(1)-1-0-SP", 1, {OPEN, OPEN, {{&Ub, 6.12745}, {&H2O, 9.191175}}}},
    {"Uc-H2O(2)-1-0-SP", 1, {OPEN, OPEN, {{&Uc, 6.12745}, {&H2O, 12.2549}}}},
    {"Ud-H2O(3)-1-0-SP", 1, {OPEN, OPEN, {{&Ud, 6.12745}, {&H2O, 15.318626}}}},
    {"UD2O-1-0-SP", 1, {OPEN, OPEN, {{&UD2O, 22.017156}}}},
    {"UD2Oa-1-1-SP", 1, {OPEN, OPEN, {{&UD2Oa_P1, 18.30563081}}}},
    {"UD2Ob-1-1-SP", 1, {OPEN, OPEN, {{&UD2Ob_P1, 18.30563081}}}},
    {"UD2Oc-1-1-SP", 1, {OPEN, OPEN, {{&UD2Oc_P1, 18.30563081}}}},
    {"PU-2-0-SP", 1, {OPEN, OPEN, {{&PU, 5.231567}}}},
    {"U-2-0-SP", 1, {OPEN, OPEN, {{&U, 7.909444}}}},
    {"UAL-2-0-SP", 1, {OPEN, OPEN, {{&UAL, 17.6677}}}},
    {"URRa-2-0-SP", 1, {OPEN, OPEN, {{&URRa, 16.049836}}}},
    {"UD2O-2-0-SP", 1, {OPEN, OPEN, {{&UD2O_2g, 1695.337621}}}},
};

#endif
