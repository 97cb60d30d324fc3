/* Joins the solvers of a communicator's ranks into one slab, with rank 0 on the left.
 * It needs only MPI and kershaw.h; copy it into your code. */
#ifndef MPI_SLAB_H
#define MPI_SLAB_H

#include <kershaw.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    MPI_Comm comm;
    int neighbours[2]; /* By KERSHAW_SIDE_; MPI_PROC_NULL at an end of the slab. */
} mpi_slab;

/* Collective. The slab has a communicator of its own, so its messages never meet the host's. */
static inline mpi_slab mpi_slab_open(MPI_Comm comm, int periodic) {
    mpi_slab slab;
    int ranks;
    MPI_Comm_size(comm, &ranks);
    MPI_Cart_create(comm, 1, &ranks, &periodic, 0, &slab.comm);
    MPI_Cart_shift(slab.comm, 0, 1, &slab.neighbours[0], &slab.neighbours[1]);
    return slab;
}

static inline void mpi_slab_close(mpi_slab *slab) { MPI_Comm_free(&slab->comm); }

static inline int32_t mpi_slab_exchange(void *context, int32_t operation, const double *send,
                                        double *receive, int64_t len) {
    const mpi_slab *slab = (const mpi_slab *)context;
    if (operation == KERSHAW_EXCHANGE_MINIMUM)
        return MPI_Allreduce(send, receive, (int)len, MPI_DOUBLE, MPI_MIN, slab->comm);

    MPI_Request requests[4];
    int half = (int)len / 2, failed = 0;
    /* The tag is the direction of travel: in a ring of two, both neighbours are the same rank. */
    for (int side = 0; side < 2; side++) {
        failed |= MPI_Irecv(receive + side * half, half, MPI_DOUBLE, slab->neighbours[side],
                            1 - side, slab->comm, &requests[side]);
        failed |= MPI_Isend(send + side * half, half, MPI_DOUBLE, slab->neighbours[side], side,
                            slab->comm, &requests[2 + side]);
    }
    return failed ? failed : MPI_Waitall(4, requests, MPI_STATUSES_IGNORE);
}

/* Call it after setting the boundaries: it replaces those that face a neighbour. */
static inline int32_t mpi_slab_join(mpi_slab *slab, kershaw_solver *s) {
    int32_t code = kershaw_set_exchange(s, mpi_slab_exchange, slab);
    for (int32_t side = 0; side < 2 && code == KERSHAW_OK; side++) {
        if (slab->neighbours[side] != MPI_PROC_NULL)
            code = kershaw_set_boundary(s, side, KERSHAW_BOUNDARY_EXCHANGE);
    }
    return code;
}

/* The first of the `total` items that fall to `rank`; with rank + 1, one past its last. */
static inline int64_t first_of_rank(int64_t total, int rank, int ranks) {
    return total * rank / ranks;
}

/* Collective. If `code` is an error on any rank, every rank says why and exits. Only the calls that
 * step tell the other ranks of a failure; after a refused setter they would wait for ever. */
static inline void require_on_all_ranks(int32_t code) {
    int rank, ranks, culprit;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    int own = code == KERSHAW_OK ? ranks : rank;
    MPI_Allreduce(&own, &culprit, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    if (culprit == ranks) return;
    if (code == KERSHAW_OK)
        fprintf(stderr, "rank %d: stopping, as rank %d failed\n", rank, culprit);
    else
        fprintf(stderr, "rank %d: %s: %s\n", rank, kershaw_error_name(code), kershaw_last_error());
    MPI_Finalize();
    exit(EXIT_FAILURE);
}

#endif
