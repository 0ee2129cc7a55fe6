/* The eigenvector test of Popov, Belevitch and Hautus fails on repeated eigenvalues. Random output
 * injection, A + G C, moves every mode that C sees and no other, so the test is made on that. */
#include "problem/modes.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "problem/time_domain.h"

static const struct {
    int named_entries;    /* at most, in a message */
    double named_share;   /* of the largest entry of an eigenvector, to be named */
    double cluster_width; /* round-off scatters a Jordan block's poles so far, but not their mean */
    double
        widest_cluster; /* and those of a long Jordan block so far; both are shares of the rate */
    double least_axis_width; /* as a share of the rate, for where every pole is tiny */
} settings = {.named_entries = 5,
              .named_share = 0.05,
              .cluster_width = 1e-4,
              .widest_cluster = 1e-2,
              .least_axis_width = 1e-14};

typedef struct {
    schur_form form; /* of A + G C */
    matrix poles;    /* of A: real and imaginary parts */
    matrix C, seen;  /* rows of unit length, and C times the eigenvectors */
    bool *hidden;
    double step;
} mode_search;

static s_pole pole_of(const mode_search *search, int k)
{
    return eigenvalue_as_pole(search->form.real[k], search->form.imaginary[k], search->step);
}

static void inject(const mode_search *search, matrix A, matrix injection, double rate)
{
    for (int i = 0; i < search->C.rows; i++) {
        const matrix row = matrix_block(search->C, i, 0, 1, A.cols);
        const double length = matrix_norm(row);
        matrix_scale(row, length > 0.0 ? 1.0 / length : 0.0);
    }
    uint64_t seed = 1;
    matrix_fill_random(injection, &seed);
    matrix_copy(search->form.T, A);
    const double size = search->step > 0.0 ? fmin(rate * search->step, 1.0) : rate;
    matrix_multiply(search->form.T, size / sqrt(A.rows), injection, PLAIN, search->C, PLAIN, 1.0);
}

/* The columns that belong to eigenvalue k. */
static matrix vector_of(const schur_form *form, matrix vectors, int k)
{
    return matrix_block(vectors, 0, form->imaginary[k] < 0.0 ? k - 1 : k, vectors.rows,
                        form->imaginary[k] != 0.0 ? 2 : 1);
}

static mode classify(const mode_search *search, int k, double rate)
{
    const schur_form *form = &search->form;
    const double round_off = schur_axis_width(form) / (search->step > 0.0 ? search->step : 1.0);
    const double width = fmax(round_off, settings.least_axis_width * rate);
    const s_pole own = pole_of(search, k);
    const double near = settings.cluster_width * rate;
    double real = 0.0, imaginary = 0.0;
    int count = 0;
    for (int j = 0; j < form->T.rows; j++) {
        const s_pole other = pole_of(search, j);
        if (search->hidden[j] &&
            hypot(other.real - own.real, other.imaginary - own.imaginary) <= near) {
            real += other.real;
            imaginary += other.imaginary;
            count++;
        }
    }
    if (fabs(real) <= count * width)
        return (mode){.kind = MODE_ON_AXIS, .imaginary = fabs(imaginary) / count};
    mode single = {.real = own.real, .imaginary = fabs(own.imaginary)};
    if (fabs(single.real) <= width)
        return (mode){.kind = MODE_ON_AXIS, .imaginary = single.imaginary};
    single.kind = single.real > 0.0 ? MODE_UNSTABLE : MODE_NONE;
    return single;
}

/* Injection also moves a mode that C barely sees, and a mode of its own making may have an
 * eigenvector that C barely sees. So an unstable pole of A + G C stands for the nearest pole of A,
 * and for nothing where that one is far off or stable. */
static mode confirm_unstable(const mode_search *search, mode candidate, double rate)
{
    mode nearest = {0};
    double least = settings.widest_cluster * fmax(rate, hypot(candidate.real, candidate.imaginary));
    for (int k = 0; k < search->poles.rows; k++) {
        const double real = AT(search->poles, k, 0), imaginary = fabs(AT(search->poles, k, 1));
        const double distance = hypot(real - candidate.real, imaginary - candidate.imaginary);
        if (distance > least)
            continue;
        least = distance;
        nearest = (mode){real > 0.0 ? MODE_UNSTABLE : MODE_NONE, real, imaginary, NULL, 0};
    }
    /* In a Jordan block of which C sees a part, the candidate is the more accurate of the two. */
    return least <= settings.cluster_width * candidate.real ? candidate : nearest;
}

static bool find_poles(const mode_search *search, matrix A)
{
    const int n = A.rows;
    matrix_copy(search->form.T, A);
    const bool found = schur_eigenvalues(&search->form);
    for (int k = 0; k < n; k++) {
        AT(search->poles, k, 0) = pole_of(search, k).real;
        AT(search->poles, k, 1) = pole_of(search, k).imaginary;
    }
    return found;
}

static void pick_mode(mode *found, const mode_search *search, double rate, double tolerance)
{
    const schur_form *form = &search->form;
    const int n = form->T.rows;
    matrix_multiply(search->seen, 1.0, search->C, PLAIN, form->U, PLAIN, 0.0);
    for (int k = 0; k < n; k++)
        search->hidden[k] = matrix_norm(vector_of(form, search->seen, k)) <=
                            tolerance * matrix_norm(vector_of(form, form->U, k));
    int count = 0;
    for (int k = 0; k < n; k++) {
        mode next = search->hidden[k] ? classify(search, k, rate) : (mode){0};
        if (next.kind == MODE_UNSTABLE)
            next = confirm_unstable(search, next, rate);
        count += next.kind != MODE_NONE && form->imaginary[k] >= 0.0; /* a pair is one mode */
        if (next.kind < found->kind || (next.kind == found->kind && next.real <= found->real))
            continue;
        const matrix vector = vector_of(form, form->U, k);
        next.share = found->share;
        for (int i = 0; i < n; i++)
            next.share[i] = matrix_norm(matrix_block(vector, i, 0, 1, vector.cols));
        *found = next;
    }
    found->count = count;
}

bool mode_find_hidden(mode *found, matrix A, matrix C, double step, double rate, double tolerance)
{
    const int n = A.rows;
    memory_pool pool = {0};
    const mode_search search = {schur_new(&pool, n),        matrix_new(&pool, n, 2),
                                matrix_clone(&pool, C),     matrix_new(&pool, C.rows, n),
                                POOL_ARRAY(&pool, bool, n), step};
    const matrix injection = matrix_new(&pool, n, C.rows);
    const bool fits = !pool.failed;
    *found = (mode){.kind = MODE_NONE, .share = found->share};
    if (fits && find_poles(&search, A)) {
        inject(&search, A, injection, rate);
        if (schur_factor(&search.form) && schur_eigenvectors(&search.form))
            pick_mode(found, &search, rate, tolerance);
    }
    pool_release(&pool);
    return fits;
}

/* Whole texts only, so that no character is cut in two. */
static void append(char *text, size_t size, const char *separator, const char *word)
{
    const size_t used = strlen(text);
    const bool fits = used + strlen(separator) + strlen(word) < size;
    snprintf(text + used, size - used, "%s%s", separator, fits ? word : "...");
}

void entries_describe(char *text, size_t size, const double *share, const slq_layout *layout,
                      slq_axis axis)
{
    const int entries = slq_layout_size(layout, axis);
    double largest = 0.0;
    for (int k = 0; k < entries; k++)
        largest = fmax(largest, fabs(share[k]));
    int count = 0, named = 0;
    for (int k = 0; k < entries; k++)
        count += fabs(share[k]) >= settings.named_share * largest;
    snprintf(text, size, "%s%s", axis == SLQ_STATES ? "state" : "input", count > 1 ? "s" : "");
    for (int k = 0; k < entries; k++) {
        int larger = 0;
        for (int j = 0; j < entries; j++)
            larger +=
                fabs(share[j]) > fabs(share[k]) || (j < k && fabs(share[j]) == fabs(share[k]));
        if (fabs(share[k]) < settings.named_share * largest || larger >= settings.named_entries)
            continue;
        named++;
        const char *separator = named == count ? " and " : ", ";
        append(text, size, named == 1 ? " " : separator, slq_layout_name(layout, axis, k));
    }
    if (named < count) {
        char more[32];
        snprintf(more, sizeof more, "%d more", count - named);
        append(text, size, " and ", more);
    }
}

void mode_describe(char *text, size_t size, const mode *subject, const slq_model_data *model)
{
    char real[32] = "0", imaginary[32] = "", states[400];
    double x = subject->real, y = subject->imaginary;
    if (model->dt > 0.0) {
        const double modulus = exp(x * model->dt), angle = y * model->dt;
        x = fabs(cos(angle)) > settings.least_axis_width ? modulus * cos(angle) : 0.0;
        y = fabs(sin(angle)) > settings.least_axis_width ? modulus * sin(angle) : 0.0;
    }
    if (x != 0.0)
        snprintf(real, sizeof real, "%+.4g", x);
    if (y != 0.0)
        snprintf(imaginary, sizeof imaginary, " +/- %.4gi", y);
    entries_describe(states, sizeof states, subject->share, model->layout, SLQ_STATES);
    snprintf(text, size, "the mode at %s%s%s (%s)", model->dt > 0.0 ? "z = " : "", real, imaginary,
             states);
}
