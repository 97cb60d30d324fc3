/* How a cloud's depth changes the sunlight on the ground: one column for each depth. */
#include <kershaw.h>
#include <stdio.h>

enum { COLUMNS = 5, LAYERS = 2, LEVELS = LAYERS + 1 };

int main(void) {
    const double halves[] = {0, 1}, cosine = 0.6, flux = 1361, ground = 0.2, cold = 0;
    /* Clear air above a cloud. All columns share what is given for only one. */
    const double depth[COLUMNS][LAYERS] = {{0.1, 0}, {0.1, 1}, {0.1, 4}, {0.1, 16}, {0.1, 64}};
    const double albedo[LAYERS] = {1, 0.999}, g[LAYERS] = {0, 0.85};
    double fluxes[COLUMNS][LEVELS][3];
    kershaw_columns *c;
    const int failed =
        kershaw_columns_create(7, COLUMNS, LAYERS, halves, 2, &c) ||
        kershaw_columns_set_layers(c, &depth[0][0], COLUMNS * LAYERS, albedo, LAYERS) ||
        kershaw_columns_set_henyey_greenstein(c, g, LAYERS) ||
        kershaw_columns_set_beam(c, &cosine, 1, &flux, 1) ||
        kershaw_columns_set_ground(c, &ground, 1, &cold, 1) || kershaw_columns_solve(c) ||
        kershaw_columns_get_fluxes(c, &fluxes[0][0][0], COLUMNS * LEVELS * 3);
    if (failed) fprintf(stderr, "%s\n", kershaw_last_error());
    for (int i = 0; i < COLUMNS && !failed; i++) {
        printf("depth %2g: direct %6.2f, diffuse %6.2f, reflected %6.2f W/m^2\n", depth[i][1],
               fluxes[i][LAYERS][0], fluxes[i][LAYERS][1], fluxes[i][0][2]);
    }
    kershaw_columns_destroy(c);
    return failed;
}
