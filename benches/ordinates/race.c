/* Searches each side's quickest settings for each error, and then times them in turns.
 * Usage: race KERNEL_FOLDER SETTINGS_FILE CSV_FILE. The search fills SETTINGS_FILE if there is
 * none; that takes some minutes. */
#include <math.h>

#include "race.h"

enum { ERRORS = 5, FINALISTS = 6, ROUNDS = 21, PROBLEM_COUNT = 4 };

/* The geometric mean is over those that are powers of ten. */
static const double ERROR_LEVELS[ERRORS] = {1e-2, 3e-3, 1e-3, 3e-4, 1e-4};
static const char *const SIDE_NAMES[SIDES] = {"ordinates", "linear", "kershaw"};
/* No run of the search may take longer. */
static const double LONGEST_RUN[SIDES] = {0.02, 0.02, 0.25};

typedef struct {
    settings with;
    double error, seconds;
} result;

/* The quickest runs that meet each error, quickest first. */
typedef result ranking[ERRORS][FINALISTS];

static solution answer;

static result run(const problem *p, const settings *with, int repeats) {
    double elapsed = (with->side == PEER ? run_peer : run_kershaw)(p, with, repeats, &answer);
    return (result){*with, relative_error(&answer), elapsed};
}

static double quickest(const result *finalists, side who) {
    return finalists->seconds > 0 ? finalists->seconds : LONGEST_RUN[who];
}

static void enter(result *finalists, result entry) {
    for (int place = 0; place < FINALISTS && entry.seconds > 0; place++) {
        if (finalists[place].seconds > 0 && finalists[place].seconds <= entry.seconds) continue;
        result displaced = finalists[place];
        finalists[place] = entry, entry = displaced;
    }
}

/* Adds cells until the error stalls, or until no further error can be met in a winning time. */
static void refine(const problem *p, settings with, ranking best) {
    double lowest = INFINITY;
    int met = 0, last_gain = 2;
    for (with.cells = 2; with.cells <= MOST_CELLS; with.cells += 1 + with.cells / 32 * 3) {
        result r = run(p, &with, 1);
        if (r.error < 0.85 * lowest) lowest = r.error, last_gain = with.cells;
        if (r.error <= ERROR_LEVELS[met]) {
            /* Warm, and the best of several, so that a hiccup of the machine loses no winner. */
            for (int again = 0; again < (r.seconds < 1e-3 ? 3 : 1); again++)
                r.seconds = fmin(r.seconds, run(p, &with, r.seconds < 1e-3 ? 2 : 1).seconds);
        }
        for (; met < ERRORS && r.error <= ERROR_LEVELS[met]; met++) enter(best[met], r);
        int has_stalled = lowest < 0.1 && with.cells > 1.5 * last_gain + 2;
        double affordable = 1.5 * quickest(best[ERRORS - 1], with.side) + 2e-5;
        if (met == ERRORS || has_stalled) return;
        /* A tenfold smaller error takes more than half as long again. */
        if (r.error > 10 * ERROR_LEVELS[ERRORS - 1]) affordable /= 1.5;
        if (r.seconds > affordable && run(p, &with, 1).seconds > affordable) return;
    }
}

static int is_offered(side who, int unknowns, int bands) {
    int moments = unknowns / bands;
    if (who == PEER) return unknowns % 8 == 0 && bands <= 2;
    if (unknowns % bands || moments < 2 || moments > KERSHAW_MAX_MOMENT_ORDER + 1) return 0;
    /* More than two bands of ordinates pay only where two cannot hold them. */
    if (who == LINEAR) return bands <= 2 || (moments > 16 && moments <= 32);
    return bands == 1 ? moments <= 8 : moments == 4 || (moments < 4 && bands <= 4);
}

/* Tries each mesh and integrator with the directions and the k of `with`. */
static void try_variants(const problem *p, settings with, ranking best) {
    const int32_t methods[] = {KERSHAW_INTEGRATOR_SSPRK_9_3, KERSHAW_INTEGRATOR_SSPRK_10_4,
                               KERSHAW_INTEGRATOR_SSPRK_4_3};
    const int is_plane_source = p == PROBLEMS, is_aligned = p->source_edge > 0;
    int meshes = with.side == PEER ? 1 + is_aligned : is_plane_source ? 1 : 3, lengths = LENGTHS;
    /* Kershaw's closure is far slower, and its search is kept short. */
    if (with.side == KERSHAW) meshes = lengths = 1;
    for (int method = 0; method < (with.side == PEER ? 1 : with.side == LINEAR ? 3 : 2); method++) {
        for (int cut = 0; cut < lengths && p->lengths[cut] > 0; cut++) {
            with.integrator = methods[method], with.length = p->lengths[cut];
            for (with.mesh = 0; with.mesh < meshes; with.mesh++) refine(p, with, best);
        }
    }
}

static int has_avx512(void) {
    int32_t path;
    require(kershaw_get_best_path(&path));
    return path == KERSHAW_PATH_AVX512;
}

/* Likely winners come first, since they cut the other searches short. */
static void search(const problem *p, side who, ranking best) {
    static const int unknowns[] = {64, 48, 80, 56, 72, 96, 128, 32, 40, 24,
                                   16, 28, 20, 12, 14, 8,  10,  6,  4,  2};
    static const int orders[] = {5, 4, 6, 3, 7, 2};
    for (size_t order = 0; order < sizeof orders / sizeof *orders; order++) {
        for (size_t u = 0; u < sizeof unknowns / sizeof *unknowns; u++) {
            for (int bands = 1; bands <= 32; bands += 1 + (bands > 1)) {
                settings with = {who, unknowns[u], bands, orders[order], 0, 0, 0, 0, 0};
                if (!is_offered(who, with.unknowns, bands)) continue;
                try_variants(p, with, best);
                with.is_wide = who == PEER && with.unknowns % 16 == 0 && has_avx512();
                if (with.is_wide) try_variants(p, with, best);
            }
        }
    }
}

/* Times all finalists in turns, and returns each side's winner by its median. */
static void run_final(const problem *p, ranking sides[SIDES], int level, result winners[SIDES]) {
    double times[SIDES * FINALISTS][ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < SIDES * FINALISTS; i++) {
            result *entry = &sides[i / FINALISTS][level][i % FINALISTS];
            if (entry->seconds == 0) continue;
            result r = run(p, &entry->with, entry->seconds < 1e-4 ? 10 : 2);
            times[i][round] = r.seconds, entry->error = r.error;
        }
    }
    memset(winners, 0, SIDES * sizeof *winners);
    for (int i = 0; i < SIDES * FINALISTS; i++) {
        result entry = sides[i / FINALISTS][level][i % FINALISTS];
        result *winner = &winners[i / FINALISTS];
        if (entry.seconds == 0 || entry.error > ERROR_LEVELS[level]) continue;
        entry.seconds = median(times[i], ROUNDS);
        if (winner->seconds == 0 || entry.seconds < winner->seconds) *winner = entry;
    }
}

static void print_winner(const result *r, side who, double peer_seconds) {
    const settings *w = &r->with;
    printf("  %-10s", SIDE_NAMES[who]);
    if (r->seconds == 0) {
        printf("not reached in %g s\n", LONGEST_RUN[who]);
        return;
    }
    printf("%10.4f ms %7.2f x  error %.1e  ", 1e3 * r->seconds, r->seconds / peer_seconds,
           r->error);
    printf("U = %3d on %2d bands, k = %d, %3d cells to %.2f, mesh %d, SSPRK(%s)%s\n", w->unknowns,
           w->bands, w->k, w->cells, w->length, w->mesh,
           who == PEER || w->integrator == KERSHAW_INTEGRATOR_SSPRK_10_4 ? "10,4"
           : w->integrator == KERSHAW_INTEGRATOR_SSPRK_9_3               ? "9,3"
                                                                         : "4,3",
           w->is_wide ? ", eight lanes" : "");
}

static void find_finalists(const char *path, ranking all[PROBLEM_COUNT][SIDES]) {
    FILE *file = fopen(path, "rb");
    size_t count = PROBLEM_COUNT * SIDES, read = file ? fread(all, sizeof(ranking), count,
                                                              file) : 0;
    if (file) fclose(file);
    for (size_t i = read; i < count; i++) {
        const problem *p = &PROBLEMS[i / SIDES];
        fprintf(stderr, "Searching the settings of %s for %s.\n", SIDE_NAMES[i % SIDES], p->name);
        prepare_reference(p);
        search(p, (side)(i % SIDES), all[i / SIDES][i % SIDES]);
        file = require_file(path);
        fwrite(all, sizeof(ranking), i + 1, file);
        require_written(file, path);
    }
}

int main(int argc, char **argv) {
    static ranking all[PROBLEM_COUNT][SIDES];
    double logarithms[SIDES] = {0}, worst[SIDES] = {0}, counts[SIDES] = {0};
    if (argc != 4) return fputs("usage: race KERNEL_FOLDER SETTINGS_FILE CSV_FILE\n", stderr), 2;
    kernel_folder = argv[1];
    find_finalists(argv[2], all);
    FILE *csv = require_file(argv[3]);
    fputs("problem,solver,level,error,ms\n", csv);
    for (const problem *p = PROBLEMS; p < PROBLEMS + PROBLEM_COUNT; p++) {
        prepare_reference(p);
        for (int level = 0; level < ERRORS; level++) {
            result winners[SIDES];
            run_final(p, all[p - PROBLEMS], level, winners);
            if (level % 2 == 0) printf("%s, error %.0e\n", p->name, ERROR_LEVELS[level]);
            for (side who = PEER; who < SIDES; who++) {
                const result *r = &winners[who];
                if (level % 2 == 0) print_winner(r, who, winners[PEER].seconds);
                if (r->seconds == 0) continue;
                fprintf(csv, "%s,%s,%g,%g,%g\n", p->name, SIDE_NAMES[who], ERROR_LEVELS[level],
                        r->error, 1e3 * r->seconds);
                if (level % 2) continue;
                double ratio = r->seconds / winners[PEER].seconds;
                logarithms[who] += log(ratio), counts[who]++, worst[who] = fmax(worst[who], ratio);
            }
        }
    }
    for (side who = LINEAR; who < SIDES; who++)
        printf("%s: %.2f times the time of ordinates in the geometric mean of %.0f, at most %.2f\n",
               SIDE_NAMES[who], exp(logarithms[who] / counts[who]), counts[who], worst[who]);
    require_written(csv, argv[3]);
    return 0;
}
