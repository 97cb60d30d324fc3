/* Steps do not allocate, nothing leaks, and a failed allocation is an error code. */
#define _GNU_SOURCE
#include <errno.h>
#include <malloc.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

#include "models.h"
#include "systems.h"

/* This program's allocator counts, can refuse large blocks, and passes on to glibc's. */
void *__libc_malloc(size_t bytes);
void *__libc_calloc(size_t count, size_t bytes);
void *__libc_realloc(void *block, size_t bytes);
void *__libc_memalign(size_t alignment, size_t bytes);
void __libc_free(void *block);

enum { LARGE = 8192 };

static volatile long allocations, live_blocks, large_blocks_until_refusal;

static int grants(size_t bytes) {
    __sync_fetch_and_add(&allocations, 1);
    return bytes < LARGE || __sync_sub_and_fetch(&large_blocks_until_refusal, 1) != 0;
}

static void *counted(void *block) {
    __sync_fetch_and_add(&live_blocks, block != NULL);
    return block;
}

void *malloc(size_t bytes) { return grants(bytes) ? counted(__libc_malloc(bytes)) : NULL; }

void *calloc(size_t count, size_t bytes) {
    return grants(count * bytes) ? counted(__libc_calloc(count, bytes)) : NULL;
}

void *realloc(void *block, size_t bytes) {
    if (!block) return malloc(bytes);
    return grants(bytes) ? __libc_realloc(block, bytes) : NULL;
}

int posix_memalign(void **block, size_t alignment, size_t bytes) {
    *block = grants(bytes) ? counted(__libc_memalign(alignment, bytes)) : NULL;
    return *block ? 0 : ENOMEM;
}

void free(void *block) {
    __sync_fetch_and_sub(&live_blocks, block != NULL);
    __libc_free(block);
}

static void check_steps_do_not_allocate(const angular_model *m, int cells) {
    const double g = 0.5;
    FOR_EACH_INTEGRATOR(integrator) {
        for (int supplied = 0; supplied < 2; supplied++) {
            long before = allocations;
            int32_t k = highest_stable_k(integrator) < 4 ? highest_stable_k(integrator) : 4;
            kershaw_solver *s = create_case(KERSHAW_CASE_SOURCE_BEAM, *m, k, cells);
            CHECK_OK(kershaw_set_integrator(s, integrator));
            CHECK(allocations > before);
            for (int input = 0; input <= LEFT_INFLOW && supplied; input++)
                set_callback(s, input, KERSHAW_BASIS_DENSITY, supply_wave, NULL);
            CHECK_OK(kershaw_set_albedo(s, KERSHAW_SIDE_RIGHT, 0.5));
            CHECK_OK(kershaw_set_henyey_greenstein(s, KERSHAW_LAYOUT_UNIFORM, &g, 1));
            if (supplied) CHECK_OK(kershaw_set_half_range_callback(s, KERSHAW_SIDE_RIGHT, &g, &g, 1,
                                                                   supply_wave, NULL));
            double means[150];
            before = allocations;
            take_steps(s, 2);
            CHECK_OK(kershaw_step_by(s, stable_step_of(s) / 2));
            CHECK_OK(kershaw_advance(s, time_of(s) + 0.03));
            CHECK_OK(kershaw_get_moments(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_CELLS, means,
                                         cells));
            CHECK_THAT(allocations == before, "%ld allocations", allocations - before);
        }
    }
}

static void steps_do_not_allocate(void) {
    check_steps_do_not_allocate(&(angular_model){3, 1, KERSHAW_CLOSURE_KERSHAW}, 150);
    FOR_EACH_OTHER_MODEL(m) check_steps_do_not_allocate(m, 20);
}

/* The first step makes room for the transfers, and each call has a list of the groups' locks. */
static void later_steps_of_a_system_do_not_allocate(void) {
    static const double values[] = {1, 1, 0.1, 0.2, 1, 0, 0.4, 0.4, 0.4, 0.4};
    FOR_EACH_OTHER_MODEL(m) {
        kershaw_system *y = system_of(new_model(m, 3, 20), &(material){2, 1, values});
        feed_group(y, 0, 1);
        CHECK_OK(kershaw_system_step(y));
        const long before = allocations;
        CHECK_OK(kershaw_system_advance(y, 0.2));
        CHECK(count_of(require_group(y, 0), KERSHAW_COUNT_STEPS) > 2);
        CHECK_THAT(allocations <= before + 1, "%ld allocations", allocations - before);
    }
}

enum { CELLS = 2000, K = 2, NODES = CELLS * (K + 1), CALLS = 16 };

static double ones[4 * NODES], edges[CELLS + 1], out[4 * NODES];

/* The calls that need memory in proportion to the mesh. */
static int32_t make_call(int call, kershaw_solver *s, const kershaw_solver *other,
                         checkpoint saved) {
    const int32_t nodes = KERSHAW_LAYOUT_NODES, basis = KERSHAW_BASIS_MONOMIAL;
    kershaw_solver *made = NULL;
    int32_t code;
    switch (call) {
    case 0: return kershaw_set_mesh(s, edges, CELLS + 1);
    case 1: return kershaw_set_absorption(s, nodes, ones, NODES);
    case 2: return kershaw_set_source(s, basis, nodes, ones, 4 * NODES);
    case 3: return kershaw_set_moments(s, basis, nodes, ones, 4 * NODES);
    case 4: return kershaw_set_coefficients(s, basis, ones, 4 * K * CELLS);
    case 5: return kershaw_set_henyey_greenstein(s, nodes, ones, NODES);
    case 6: return kershaw_set_laplace_beltrami(s, nodes, ones, NODES);
    case 7: return kershaw_set_source_callback(s, KERSHAW_BASIS_DENSITY, supply_wave, NULL);
    case 8: return kershaw_set_integrator(s, KERSHAW_INTEGRATOR_TSRK_12_7);
    case 9: return kershaw_set_case(s, KERSHAW_CASE_SOURCE_BEAM);
    case 10: return kershaw_copy(s, other);
    case 11: return kershaw_sample(s, basis, ones, NODES, out, 4 * NODES);
    case 12: return kershaw_compute_flux(3, basis, ones, NODES, out, 4 * NODES);
    case 13: code = kershaw_create(3, K, CELLS, &made); break;
    case 14: code = kershaw_clone(other, &made); break;
    default: code = kershaw_load(saved.bytes, saved.size, &made);
    }
    CHECK((made != NULL) == (code == KERSHAW_OK));
    kershaw_destroy(made);
    return code;
}

static void each_large_allocation_may_fail_and_change_nothing(void) {
    fill(ones, COUNT(ones), 1);
    for (int i = 0; i <= CELLS; i++) edges[i] = i;
    kershaw_solver *other = new_source_beam(KERSHAW_INTEGRATOR_TSRK_8_5, K, CELLS);
    take_steps(other, 1);
    checkpoint saved = checkpoint_of(other);
    kershaw_solver *start = new_case(KERSHAW_CASE_PLANE_SOURCE, 3, K, CELLS);
    kershaw_solver *stepped = clone_of(start);
    take_steps(stepped, 1);
    for (int call = 0; call < CALLS; call++) {
        for (long refused = 1;; refused++) {
            kershaw_solver *s = clone_of(start);
            large_blocks_until_refusal = refused;
            int32_t code = make_call(call, s, other, saved);
            large_blocks_until_refusal = 0;
            CHECK_THAT(refused > 1 || code != KERSHAW_OK, "call %d allocated nothing", call);
            if (code == KERSHAW_OK) break;
            CHECK_REFUSED(code, KERSHAW_ERROR_MEMORY, "bytes");
            CHECK_THAT(same_checkpoints(s, start), "call %d left a trace", call);
            take_steps(s, 1);
            CHECK(same_checkpoints(s, stepped));
            kershaw_destroy(s);
        }
    }
}

static void a_full_address_space_is_an_error_code(void) {
    kershaw_solver *s = new_source_beam(KERSHAW_INTEGRATOR_DEFAULT, 2, 300), *big;
    FILE *sizes = fopen("/proc/self/statm", "r");
    unsigned long pages;
    struct rlimit usual;
    CHECK(sizes && fscanf(sizes, "%lu", &pages) == 1 && getrlimit(RLIMIT_AS, &usual) == 0);
    rlim_t bytes = pages * (rlim_t)sysconf(_SC_PAGESIZE) + (64 << 20);
    CHECK(setrlimit(RLIMIT_AS, &(struct rlimit){bytes, usual.rlim_max}) == 0);
    CHECK_REFUSED(kershaw_create(3, 4, 1000000, &big), KERSHAW_ERROR_MEMORY, "bytes");
    CHECK_REFUSED(kershaw_create(31, 7, KERSHAW_MAX_CELLS, &big), KERSHAW_ERROR_MEMORY, "bytes");
    CHECK_REFUSED(kershaw_set_threads(s, 1024), KERSHAW_ERROR_MEMORY, "1024 threads");
    take_steps(s, 2);
    CHECK(big == NULL && setrlimit(RLIMIT_AS, &usual) == 0);
}

static int mappings_advised_to_use_huge_pages(void) {
    char line[512];
    int count = 0;
    FILE *mappings = fopen("/proc/self/smaps", "r");
    CHECK(mappings);
    while (fgets(line, sizeof line, mappings))
        count += !strncmp(line, "VmFlags:", 8) && strstr(line, " hg");
    fclose(mappings);
    return count;
}

/* This host's heap serves large blocks too, and keeps them for its own later use. */
static void huge_page_advice_ends_with_the_solver(void) {
    CHECK(mallopt(M_MMAP_THRESHOLD, 32 << 20) && mallopt(M_TRIM_THRESHOLD, 1 << 30));
    int before = mappings_advised_to_use_huge_pages();
    kershaw_solver *s = new_solver(3, 4, 50000);
    if (access("/sys/kernel/mm/transparent_hugepage", F_OK) == 0)
        CHECK(mappings_advised_to_use_huge_pages() > before);
    kershaw_destroy(s);
    CHECK(mappings_advised_to_use_huge_pages() == before);
}

static void nothing_leaks(void) {
    long live = 0;
    /* The first round makes the tables that all solvers share, and the thread's message. */
    for (int round = 0; round < 3; round++) {
        if (round == 1) live = live_blocks;
        kershaw_solver *s = new_source_beam(KERSHAW_INTEGRATOR_TSRK_8_5, 3, 9);
        set_callback(s, SOURCE, KERSHAW_BASIS_DENSITY, supply_wave, NULL);
        take_steps(s, 2);
        kershaw_solver *loaded = saved_and_loaded(s);
        CHECK_REFUSED(kershaw_step(loaded), KERSHAW_ERROR_CALLBACK, "source");
        CHECK_OK(kershaw_copy(loaded, s));
        kershaw_destroy(s);
        kershaw_destroy(loaded);
    }
    CHECK(live_blocks == live);
}

RUN_TESTS(TEST(steps_do_not_allocate), TEST(later_steps_of_a_system_do_not_allocate),
          TEST(each_large_allocation_may_fail_and_change_nothing),
          TEST(a_full_address_space_is_an_error_code), TEST(huge_page_advice_ends_with_the_solver),
          TEST(nothing_leaks))
