/* Saving, loading, cloning and rolling back. */
#define _GNU_SOURCE
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host.h"

static void go_on(kershaw_solver *s) {
    take_steps(s, 3);
    CHECK_OK(kershaw_advance(s, time_of(s) + 0.2));
}

static void a_load_a_clone_and_a_rollback_go_on_with_the_same_bits(void) {
    FOR_EACH_INTEGRATOR(integrator) {
        for (int steps = 0; steps < 4; steps++) {
            kershaw_solver *s = new_source_beam(integrator, 3 + steps, 13);
            take_steps(s, steps);
            kershaw_solver *loaded = saved_and_loaded(s), *clone = clone_of(s);
            kershaw_solver *rolled_back = new_source_beam(KERSHAW_INTEGRATOR_IMEX, 1, 1);
            CHECK_REFUSED(kershaw_copy(rolled_back, s), KERSHAW_ERROR_UNSUPPORTED, "13 cells");
            rolled_back = clone_of(s);
            CHECK_OK(kershaw_set_integrator(rolled_back, KERSHAW_INTEGRATOR_IMEX));
            CHECK_OK(kershaw_set_case(rolled_back, KERSHAW_CASE_PLANE_SOURCE));
            go_on(rolled_back);
            CHECK_OK(kershaw_copy(rolled_back, s));

            kershaw_solver *copies[] = {loaded, clone, rolled_back};
            checkpoint before = checkpoint_of(s);
            go_on(s);
            for (int i = 0; i < COUNT(copies); i++) {
                CHECK(matches_checkpoint(copies[i], before));
                go_on(copies[i]);
                CHECK(same_checkpoints(copies[i], s));
            }
        }
    }
}

static void lost_callbacks_must_be_set_again(void) {
    const char *names[] = {"absorption", "scattering", "source", "left inflow", "right inflow"};
    kershaw_solver *s = new_solver(3, 5, 4);
    for (int input = 0; input < INPUTS; input++)
        set_callback(s, input, KERSHAW_BASIS_DENSITY, supply_wave, NULL);
    take_steps(s, 3);
    kershaw_solver *loaded = saved_and_loaded(s), *clone = clone_of(s);
    for (int input = 0; input < INPUTS; input++) {
        CHECK_REFUSED(kershaw_step(loaded), KERSHAW_ERROR_CALLBACK, names[input]);
        set_callback(loaded, input, KERSHAW_BASIS_DENSITY, supply_wave, NULL);
    }
    go_on(s);
    go_on(loaded);
    go_on(clone);
    CHECK(same_checkpoints(loaded, s) && same_checkpoints(clone, s));
}

static char folder[] = "/tmp/kershaw-checkpoints-XXXXXX";

static kershaw_solver *save_in_new_folder(void) {
    CHECK(mkdtemp(folder) && chdir(folder) == 0);
    kershaw_solver *s = new_source_beam(KERSHAW_INTEGRATOR_TSRK_12_6, 3, 10);
    CHECK_OK(kershaw_save_file(s, "run"));
    return s;
}

/* Removing the folder fails if a temporary file was left in it. */
static void remove_folder(void) { CHECK(unlink("run") == 0 && rmdir(folder) == 0); }

static int file_holds(const kershaw_solver *s) {
    kershaw_solver *loaded;
    CHECK_OK(kershaw_load_file("run", &loaded));
    return same_checkpoints(loaded, s);
}

static void a_file_is_replaced_and_keeps_its_permissions_and_links(void) {
    kershaw_solver *s = save_in_new_folder();
    struct stat status;
    CHECK(file_holds(s) && chmod("run", 0600) == 0 && symlink("run", "link") == 0);
    go_on(s);
    CHECK_OK(kershaw_save_file(s, "link"));
    CHECK(file_holds(s) && unlink("link") == 0 && stat("run", &status) == 0);
    CHECK((status.st_mode & 0777) == 0600 && status.st_size == checkpoint_of(s).size);
    remove_folder();
}

static void a_failed_write_leaves_the_older_file_whole(void) {
    const int resources[] = {RLIMIT_FSIZE, RLIMIT_NOFILE};
    kershaw_solver *older = save_in_new_folder(), *s = clone_of(older);
    go_on(s);
    for (int i = 0; i < COUNT(resources); i++) {
        struct rlimit usual;
        CHECK(getrlimit(resources[i], &usual) == 0);
        CHECK(setrlimit(resources[i], &(struct rlimit){3, usual.rlim_max}) == 0);
        int32_t code = kershaw_save_file(s, "run");
        CHECK(setrlimit(resources[i], &usual) == 0);
        CHECK_REFUSED(code, KERSHAW_ERROR_FILE, "run");
        CHECK(file_holds(older));
    }
    remove_folder();
}

static void bad_paths_and_files_are_refused(void) {
    kershaw_solver *s = save_in_new_folder(), *loaded = s;
    CHECK_REFUSED(kershaw_save_file(s, "missing/run"), KERSHAW_ERROR_FILE, "missing/run");
    CHECK_REFUSED(kershaw_save_file(s, ""), KERSHAW_ERROR_FILE, "write");
    CHECK_REFUSED(kershaw_load_file("missing", &loaded), KERSHAW_ERROR_FILE, "missing");
    CHECK(loaded == NULL && mkfifo("pipe", 0600) == 0);
    CHECK_REFUSED(kershaw_save_file(s, "pipe"), KERSHAW_ERROR_FILE, "regular file");
    CHECK_REFUSED(kershaw_load_file("pipe", &loaded), KERSHAW_ERROR_FILE, "regular file");
    CHECK_REFUSED(kershaw_load_file(".", &loaded), KERSHAW_ERROR_FILE, "regular file");
    CHECK(unlink("pipe") == 0 && truncate("run", 1000) == 0);
    CHECK_REFUSED(kershaw_load_file("run", &loaded), KERSHAW_ERROR_CHECKPOINT, "truncated");
    CHECK(truncate("run", 0) == 0);
    CHECK_REFUSED(kershaw_load_file("run", &loaded), KERSHAW_ERROR_CHECKPOINT, "0 bytes");
    remove_folder();
}

RUN_TESTS(TEST(a_load_a_clone_and_a_rollback_go_on_with_the_same_bits),
          TEST(lost_callbacks_must_be_set_again),
          TEST(a_file_is_replaced_and_keeps_its_permissions_and_links),
          TEST(a_failed_write_leaves_the_older_file_whole), TEST(bad_paths_and_files_are_refused))
