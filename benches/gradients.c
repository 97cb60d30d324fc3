/* What a gradient adds to the time of columns. */
#include <math.h>
#include <time.h>

#include "bench.h"

enum { ROUNDS = 15, VIEWS = 4, AZIMUTHS = 3 };
static const double VIEW_COSINES[VIEWS] = {-1, -0.8, -0.5, -0.2}, VIEW_AZIMUTHS[] = {0, 1.5, 3};

typedef struct {
    kershaw_columns *c;
    int64_t columns, layers;
    double *depth, *albedo, *light, *gradient;
} skies;

static double processor_seconds(void) { return (double)clock() / CLOCKS_PER_SEC; }

static double *random_values(int64_t count, double low, double high) {
    static uint64_t state = 1;
    double *values = require_array(count);
    for (int64_t i = 0; i < count; i++) {
        state = state * 6364136223846793005U + 1442695040888963407U;
        values[i] = low * pow(high / low, (double)(state >> 11) * 0x1p-53);
    }
    return values;
}

/* Lit by the sun and by heat. */
static skies new_skies(int32_t streams, int64_t columns, int64_t layers) {
    const int64_t cells = columns * layers, levels = cells + columns;
    double *g = random_values(cells, 0.1, 0.85), *planck = random_values(levels, 0.1, 0.3);
    const double halves[] = {0, 1}, one = 1;
    skies all = {.columns = columns, .layers = layers};
    all.depth = random_values(cells, 1e-3, 10), all.albedo = random_values(cells, 0.3, 1);
    all.light = require_array(VIEWS * AZIMUTHS * levels), all.gradient = require_array(levels);
    require(kershaw_columns_create(streams / 2 - 1, columns, layers, halves, 2, &all.c));
    require(kershaw_columns_set_henyey_greenstein(all.c, g, cells));
    require(kershaw_columns_set_emission(all.c, planck, levels));
    require(kershaw_columns_set_beam(all.c, all.albedo, columns, &one, 1));
    require(kershaw_columns_set_ground(all.c, g, columns, planck, columns));
    free(g), free(planck);
    return all;
}

static void read_gradient(const skies *all) {
    const int64_t cells = all->columns * all->layers;
    for (int32_t which = 0; which <= KERSHAW_GRADIENT_DIFFUSE_LIGHT; which++) {
        const int64_t len = (which <= KERSHAW_GRADIENT_EMISSION) * cells +
                            (which >= KERSHAW_GRADIENT_EMISSION) * all->columns;
        require(kershaw_columns_get_gradient(all->c, which, all->gradient, len));
    }
}

/* The weights may be known beforehand, or depend on the light. */
enum { ALONE, AT_ONCE, IN_TURN, WAYS };

static void find_fluxes(const skies *all, int way) {
    const int64_t len = 3 * all->columns * (all->layers + 1);
    require(way == AT_ONCE ? kershaw_columns_differentiate_fluxes(all->c, all->light, len)
                           : kershaw_columns_solve(all->c));
    require(kershaw_columns_get_fluxes(all->c, all->light, len));
    if (way == IN_TURN) require(kershaw_columns_differentiate_fluxes(all->c, all->light, len));
    if (way != ALONE) read_gradient(all);
}

static void find_radiances(const skies *all, int way) {
    const int64_t len = all->columns * VIEWS * AZIMUTHS;
    require(kershaw_columns_solve(all->c));
    require(kershaw_columns_get_radiances(all->c, 0, VIEW_COSINES, VIEWS, VIEW_AZIMUTHS, AZIMUTHS,
                                          all->light, len));
    if (way == ALONE) return;
    require(kershaw_columns_differentiate_radiances(all->c, 0, VIEW_COSINES, VIEWS, VIEW_AZIMUTHS,
                                                    AZIMUTHS, all->light, len));
    read_gradient(all);
}

static void print_ratios(const skies *all, void (*find)(const skies *, int)) {
    const int of_fluxes = find == find_fluxes;
    const int64_t repeats = 1 + (of_fluxes ? 1000 : 50) / (all->columns * all->layers);
    double costs[WAYS][ROUNDS], dark = 0;
    for (int round = 0; round < ROUNDS; round++) {
        for (int way = 0; way < WAYS; way += of_fluxes ? 1 : 2) {
            const double start = processor_seconds();
            for (int64_t i = 0; i < repeats; i++) {
                /* The cheapest setter puts the results out of date. */
                require(kershaw_columns_set_diffuse_light(all->c, &dark, 1));
                find(all, way);
            }
            costs[way][round] = (processor_seconds() - start) / (double)(repeats * all->columns);
        }
    }
    for (int way = of_fluxes ? AT_ONCE : IN_TURN; way < WAYS; way++)
        printf(" %8.2f", median_ratio(costs[way], costs[ALONE], ROUNDS));
    printf(" %9.1f", 1e6 * median(costs[ALONE], ROUNDS));
}

void bench_gradients(void) {
    puts("                                            fluxes       12 radiances");
    puts("streams layers columns  at once  in turn  alone, us  in turn alone, us");
    for (int32_t streams = 4; streams <= 32; streams *= 2) {
        for (int64_t layers = 10; layers <= 100; layers *= 10) {
            for (int is_batch = 0; is_batch < 2; is_batch++) {
                const int64_t columns = is_batch ? 25600 / streams / layers : 1;
                const skies all = new_skies(streams, columns, layers);
                printf("%7d %6d %7d", (int)streams, (int)layers, (int)columns);
                print_ratios(&all, find_fluxes);
                if (streams <= 16) print_ratios(&all, find_radiances);
                putchar('\n');
                kershaw_columns_destroy(all.c);
                free(all.depth), free(all.albedo), free(all.light), free(all.gradient);
            }
        }
    }
}
