/* The reference's dense work. It is built twice, with REAL as double and as long double.
 * Matrices are row-major. Every loop is a dot product, since storing a long double is slow. */
#include <string.h>

typedef REAL real;

/* A slice has a norm of at most 1/32, so the first term left out is below 1e-21, or 1e-19. */
enum { TAYLOR_TERMS = sizeof(real) > sizeof(double) ? 9 : 8 };

static real dot(int count, const real *row, const real *column, int stride) {
    real even = 0, odd = 0;
    int i = 0;
    for (; i + 1 < count; i += 2) {
        even += row[i] * column[i * stride];
        odd += row[i + 1] * column[(i + 1) * stride];
    }
    return i < count ? even + odd + row[i] * column[i * stride] : even + odd;
}

/* Subnormal numbers are slow, and far below all that is judged. */
static real flushed(real x) { return x > 1e-150 || x < -1e-150 ? x : 0; }

/* out = a b, where b is n by n. Four sums at a time fill the x87's registers. */
static void multiply(int rows, int n, const real *a, const real *b, real *out) {
    for (int i = 0; i < rows; i++, a += n, out += n) {
        int j = 0;
        for (; j + 4 <= n; j += 4) {
            real sums[4] = {0, 0, 0, 0};
            for (int m = 0; m < n; m++)
                if (a[m] != 0)
                    for (int c = 0; c < 4; c++) sums[c] += a[m] * b[m * n + j + c];
            for (int c = 0; c < 4; c++) out[j + c] = flushed(sums[c]);
        }
        for (; j < n; j++) out[j] = flushed(dot(n, a, b + j, n));
    }
}

static int larger(int a, int b) { return a > b ? a : b; }

/* Doolittle's LU in place, within the matrix's skyline. There is no pivoting, so that faint entries
 * of an M-matrix keep their digits. Returns whether all pivots are positive. */
int factor(int n, real *a) {
    int left[n], top[n], positive = 1;
    for (int i = 0; i < n; i++) {
        for (left[i] = 0; left[i] < i && a[i * n + left[i]] == 0;) left[i]++;
        for (top[i] = 0; top[i] < i && a[top[i] * n + i] == 0;) top[i]++;
    }
    for (int i = 0; i < n; i++) {
        real *row = a + i * n;
        for (int j = left[i]; j < n; j++) {
            if (top[j] > i) continue;
            int first = larger(left[i], top[j]), end = j < i ? j : i;
            if (first < end) row[j] -= dot(end - first, row + first, a + first * n + j, n);
            if (j < i) row[j] /= a[j * n + j];
        }
        positive &= row[i] > 0;
        if (row[i] == 0) row[i] = 1e-30; /* Inverse iteration factors singular matrices. */
    }
    return positive;
}

/* Solves in place for b, which is n by `columns`. */
void substitute(int n, const real *lu, int columns, real *b) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < columns; j++) b[i * columns + j] -= dot(i, lu + i * n, b + j, columns);
    for (int i = n - 1; i >= 0; i--) {
        const real *diagonal = lu + i * n + i;
        for (real *x = b + i * columns; x < b + (i + 1) * columns; x++) {
            if (i < n - 1) *x -= dot(n - 1 - i, diagonal + 1, x + columns, columns);
            *x /= *diagonal;
        }
    }
}

typedef struct {
    int n, groups;
    real *reflection, *transmission; /* n by n */
    real *mean;                      /* groups by n: mean flux for each current that enters */
} Layer;

/* Taylor's series of exp Z, with Z = [-loss, back; -back, loss], which keeps exact zeros. The top
 * row of the term of power p is [x, y], and its bottom row (-1)^p [y, x]. */
static void start_slice(Layer layer, const real *loss, const real *back) {
    const int n = layer.n, size = n * n;
    real x[size], y[size], far[size], cross[size], average[size], products[4][size];
    for (int i = 0; i < size; i++) {
        x[i] = far[i] = average[i] = layer.transmission[i] = i % (n + 1) == 0;
        y[i] = cross[i] = 0;
    }
    for (int p = 1, sign = -1; p <= TAYLOR_TERMS; p++, sign = -sign) {
        multiply(n, n, x, loss, products[0]);
        multiply(n, n, y, back, products[1]);
        multiply(n, n, x, back, products[2]);
        multiply(n, n, y, loss, products[3]);
        for (int i = 0; i < size; i++) {
            x[i] = -(products[0][i] + products[1][i]) / p;
            y[i] = (products[2][i] + products[3][i]) / p;
            far[i] += sign * x[i];
            cross[i] -= sign * y[i];
            average[i] += (y[i] + sign * x[i]) / (p + 1);
        }
    }
    factor(n, far);
    substitute(n, far, n, layer.transmission);
    multiply(n, n, layer.transmission, cross, layer.reflection);
    multiply(layer.groups, n, layer.mean, average, x);
    multiply(layer.groups, n, x, layer.transmission, layer.mean);
}

/* Joins the layer to a copy of itself. Returns whether the pair is subcritical. */
static int double_layer(Layer layer) {
    const int n = layer.n, size = n * n;
    real bounces[size], forward[size], backward[size], product[size];
    multiply(n, n, layer.reflection, layer.reflection, bounces);
    for (int i = 0; i < size; i++) bounces[i] = (i % (n + 1) == 0) - bounces[i];
    const int subcritical = factor(n, bounces);
    memcpy(forward, layer.transmission, sizeof forward);
    substitute(n, bounces, n, forward);
    multiply(n, n, layer.reflection, forward, backward);
    multiply(n, n, layer.transmission, backward, product);
    for (int i = 0; i < size; i++) {
        layer.reflection[i] += product[i];
        backward[i] += forward[i];
    }
    multiply(n, n, layer.transmission, forward, product);
    memcpy(layer.transmission, product, sizeof product);
    multiply(layer.groups, n, layer.mean, backward, product);
    for (int i = 0; i < layer.groups * n; i++) layer.mean[i] = (layer.mean[i] + product[i]) / 2;
    return subcritical;
}

/* The response of 2^doublings slices, in each of which dJ/ds = -loss J + back J', for s from 0 to 1
 * along J and with J' the opposite currents. `slice` is [loss, back], and `response` gets
 * [reflection, transmission]. `mean` comes in as the flux of each unit current. Returns whether the
 * layer is subcritical. */
int respond(int n, int groups, int doublings, const real *slice, real *response, real *mean) {
    const Layer layer = {n, groups, response, response + n * n, mean};
    start_slice(layer, slice, slice + n * n);
    for (int i = 0; i < doublings; i++)
        if (!double_layer(layer)) return 0;
    return 1;
}
