/* A tuned discrete-ordinates solver: what a user would write instead. Upwind DG with K modes,
 * SSPRK(10,4), no limiter, isotropic scattering, a mirror on the left and vacuum on the right. It
 * is compiled for each K and each B, the vectors of W directions each way. */
#define FOR(i, n) _Pragma("GCC unroll 8") for (int i = 0; i < (n); i++)
typedef double V __attribute__((vector_size(8 * W), aligned(8)));
typedef double Four __attribute__((vector_size(32)));
#if W == 8
#define FOLDED(v) ((Four){v[0], v[1], v[2], v[3]} + (Four){v[4], v[5], v[6], v[7]})
#else
#define FOLDED(v) v
#endif
typedef struct {
    V psi[2][B][K];
    double phi[K + (W - K % W) % W];
} Cell;
typedef struct {
    long n;
    double dz, sa, ss, *mu, *w, *src;
} P;

/* out = a y + b z + c (x + dt L x) */
static inline __attribute__((always_inline)) void stage(const P *p, double dt, const Cell *x,
                                                        Cell *out, int terms, double a,
                                                        const Cell *y, double b, const Cell *z,
                                                        double c) {
    V in[B], keep = (V){0} + c * (1 - dt * (p->sa + p->ss));
    const V *mu = (const V *)p->mu, *w = (const V *)p->w;
    for (int v = 0; v < B; v++) {
        in[v] = (V){0};
        FOR(i, K) in[v] += i % 2 ? -x[0].psi[1][v][i] : x[0].psi[1][v][i];
    }
    for (long j = 0; j < p->n; j++) {
        V gain[K], phi[K];
        FOR(i, K) {
            gain[i] = (V){0} + c * dt / 2 * (p->ss * x[j].phi[i] + p->src[j * K + i]);
            phi[i] = (V){0};
        }
        for (int v = 0; v < B; v++) FOR(d, 2) {
            const V *u = x[j].psi[d][v];
            V speed = (d ? -c : c) * dt / p->dz * mu[v], left = {0}, right = {0}, sum[2] = {0};
            if (!d) {
                left = in[v];
                FOR(i, K) right += u[i];
                in[v] = right;
            } else FOR(i, K) {
                left += i % 2 ? -u[i] : u[i];
                if (j + 1 < p->n) right += i % 2 ? -x[j + 1].psi[1][v][i] : x[j + 1].psi[1][v][i];
            }
            FOR(i, K) {
                V push = 2 * sum[(i + 1) % 2] - right + (i % 2 ? -left : left);
                V r = keep * u[i] + gain[i] + (2. * i + 1) * speed * push;
                sum[i % 2] += u[i];
                if (terms > 0) r += a * y[j].psi[d][v][i];
                if (terms > 1) r += b * z[j].psi[d][v][i];
                out[j].psi[d][v][i] = r;
                phi[i] += w[v] * r;
            }
        }
        FOR(i, K) {
            Four sum = FOLDED(phi[i]);
            out[j].phi[i] = sum[0] + sum[1] + sum[2] + sum[3];
        }
    }
}

static void euler(const P *p, double dt, const Cell *x, Cell *out) {
    stage(p, dt, x, out, 0, 0, 0, 0, 0, 1);
}

/* dt is a sixth of the step. */
void run(const P *p, Cell *y, double dt, long steps) {
    Cell *a = y + p->n, *b = a + p->n, *c = b + p->n;
    while (steps--) {
        euler(p, dt, y, a), euler(p, dt, a, b), euler(p, dt, b, a), euler(p, dt, a, b);
        stage(p, dt, b, c, 1, .6, y, 0, 0, .4);
        euler(p, dt, c, b), euler(p, dt, b, a), euler(p, dt, a, b), euler(p, dt, b, a);
        stage(p, dt, a, y, 2, -.5, y, .9, c, .6);
    }
}
