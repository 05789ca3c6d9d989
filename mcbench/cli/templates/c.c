/* A solver for mcbench, in C. Put your own method in solve, and leave the protocol as it is. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    long shape[2], count, rank, *index[2]; /* entry e is at index[0][e], index[1][e], counted from 0 */
    double *values, ridge, power;
    unsigned seed;
} Problem;

static int report(const Problem *p, double *factor[2]);

/* The best `own` for the rank-one part own * other', given the rest. It keeps the residual up to date. */
static void best_column(const Problem *p, int mode, double *own, const double *other, double *residual) {
    const long *i = p->index[mode], *j = p->index[1 - mode];
    struct { double top, bottom, count; } *sums = calloc(p->shape[mode], sizeof *sums);
    for (long e = 0; e < p->count; e++) {
        residual[e] += own[i[e]] * other[j[e]];
        sums[i[e]].top += residual[e] * other[j[e]];
        sums[i[e]].bottom += other[j[e]] * other[j[e]];
        sums[i[e]].count++;
    }
    for (long r = 0; r < p->shape[mode]; r++)
        own[r] = sums[r].top ? sums[r].top / (sums[r].bottom + p->ridge * pow(sums[r].count, p->power)) : 0;
    for (long e = 0; e < p->count; e++) residual[e] -= own[i[e]] * other[j[e]];
    free(sums);
}

/* Coordinate descent, a column at a time. The ridge of a row or column grows with its count of entries. */
static void solve(const Problem *p) {
    long m = p->shape[0], n = p->shape[1];
    double *u = calloc(m * p->rank, sizeof *u), *v = malloc(n * p->rank * sizeof *v); /* column after column */
    double *residual = malloc(p->count * sizeof *residual);
    srand(p->seed);
    for (long at = 0; at < n * p->rank; at++) v[at] = 2.0 * rand() / RAND_MAX - 1;
    for (long e = 0; e < p->count; e++) residual[e] = p->values[e];
    do {
        for (long k = 0; k < p->rank; k++) {
            best_column(p, 0, u + k * m, v + k * n, residual);
            best_column(p, 1, v + k * n, u + k * m, residual);
        }
    } while (report(p, (double *[]){u, v})); /* mcbench judges u * v', and says when to stop */
    free(u);
    free(v);
    free(residual);
}

/* The protocol. */

static FILE *orders, *answers;

static FILE *exchange(const char *name, const char *mode) {
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", getenv("MCBENCH_EXCHANGE"), name);
    FILE *file = fopen(path, mode);
    if (!file) {
        perror(path);
        exit(1);
    }
    return file;
}

static double *read_array(const char *name, long *count) {
    FILE *file = exchange(name, "rb");
    fseek(file, 0, SEEK_END);
    double *array = malloc(*count = ftell(file));
    rewind(file);
    *count = fread(array, sizeof *array, *count / sizeof *array, file);
    fclose(file);
    return array;
}

static double read_number(const char *name, long at) {
    long count;
    double *array = read_array(name, &count), number = array[at];
    free(array);
    return number;
}

static void answer(char letter) {
    fputc(letter, answers);
    fflush(answers);
}

static int report(const Problem *p, double *factor[2]) {
    answer('k'); /* which stops the clock */
    fgetc(orders);
    for (int mode = 0; mode < 2; mode++) {
        FILE *file = exchange(mode ? "factor2" : "factor1", "wb");
        fwrite(factor[mode], sizeof(double), p->shape[mode] * p->rank, file);
        fclose(file);
    }
    answer('k');
    return fgetc(orders) == 'i';
}

int main(void) {
    orders = exchange("orders", "rb");
    answers = exchange("answers", "wb");
    while (fgetc(orders) == 'p') {
        Problem p = {.shape = {read_number("shape", 0), read_number("shape", 1)}};
        p.rank = read_number("rank", 0);
        p.seed = read_number("seed", 0);
        p.ridge = read_number("options/ridge", 0);
        p.power = read_number("options/power", 0);
        p.values = read_array("values", &p.count);
        long both;
        double *indices = read_array("indices", &both);
        p.index[0] = malloc(both * sizeof(long));
        p.index[1] = p.index[0] + p.count;
        for (long at = 0; at < both; at++) p.index[0][at] = indices[at] - 1;
        free(indices);
        answer('k');
        fgetc(orders);
        solve(&p);
        answer('e');
        free(p.index[0]);
        free(p.values);
    }
}
