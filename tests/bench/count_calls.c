/* Preloaded into a run, this counts its calls to BLAS and LAPACK and passes them on. At the exit it
 * writes to the file that CALL_COUNTS names:
 *     flops F            the arithmetic of those calls
 *     schur ORDER N      N Schur forms of that order
 *     eig ORDER N        N times the eigenvalues of a general matrix
 * The flops are the leading terms in Golub and Van Loan. The program's own loops, and the routines
 * that are not here, are left out. */
#define _GNU_SOURCE
#include <cblas.h>
#include <dlfcn.h>
#include <lapacke.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

/* Above the Hamiltonian matrix of the largest plant. */
enum { ORDERS = 8192 };

static atomic_ullong flops, schur_forms[ORDERS], spectra[ORDERS];

static void count_flops(double count)
{
    atomic_fetch_add_explicit(&flops, (unsigned long long)count, memory_order_relaxed);
}

/* A work size of -1 only asks for the size. */
static void count_factorisation(atomic_ullong *by_order, int n, double flops_per_cube,
                                int work_size)
{
    if (work_size == -1)
        return;
    count_flops(flops_per_cube * n * n * n);
    if (by_order && n >= 0 && n < ORDERS)
        by_order[n]++;
}

/* Declares `next`, the library's function of this name. */
#define FIND_NEXT(name)                                                                            \
    static _Atomic(__typeof__(name) *) next;                                                       \
    if (!next)                                                                                     \
    next = (__typeof__(name) *)dlsym(RTLD_NEXT, #name)

/* NOLINTBEGIN(bugprone-macro-parentheses): `real` is a type */
/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */
#define COUNT_TRIANGULAR(name, real)                                                               \
    void name(CBLAS_ORDER order, CBLAS_SIDE side, CBLAS_UPLO half, CBLAS_TRANSPOSE form,           \
              CBLAS_DIAG unit, blasint m, blasint n, real alpha, const real *A, blasint lda,       \
              real *B, blasint ldb)                                                                \
    {                                                                                              \
        FIND_NEXT(name);                                                                           \
        count_flops((double)m *n *(side == CblasLeft ? m : n));                                    \
        next(order, side, half, form, unit, m, n, alpha, A, lda, B, ldb);                          \
    }

#define COUNT_BLAS(p, real)                                                                        \
    COUNT_TRIANGULAR(cblas_##p##trmm, real)                                                        \
    COUNT_TRIANGULAR(cblas_##p##trsm, real)                                                        \
    void cblas_##p##gemm(CBLAS_ORDER order, CBLAS_TRANSPOSE a, CBLAS_TRANSPOSE b, blasint m,       \
                         blasint n, blasint k, real alpha, const real *A, blasint lda,             \
                         const real *B, blasint ldb, real beta, real *C, blasint ldc)              \
    {                                                                                              \
        FIND_NEXT(cblas_##p##gemm);                                                                \
        count_flops(2.0 * m * n * k);                                                              \
        next(order, a, b, m, n, k, alpha, A, lda, B, ldb, beta, C, ldc);                           \
    }                                                                                              \
    void cblas_##p##syrk(CBLAS_ORDER order, CBLAS_UPLO half, CBLAS_TRANSPOSE form, blasint n,      \
                         blasint k, real alpha, const real *A, blasint lda, real beta, real *C,    \
                         blasint ldc)                                                              \
    {                                                                                              \
        FIND_NEXT(cblas_##p##syrk);                                                                \
        count_flops((double)n *n *k);                                                              \
        next(order, half, form, n, k, alpha, A, lda, beta, C, ldc);                                \
    }                                                                                              \
    void cblas_##p##syr2k(CBLAS_ORDER order, CBLAS_UPLO half, CBLAS_TRANSPOSE form, blasint n,     \
                          blasint k, real alpha, const real *A, blasint lda, const real *B,        \
                          blasint ldb, real beta, real *C, blasint ldc)                            \
    {                                                                                              \
        FIND_NEXT(cblas_##p##syr2k);                                                               \
        count_flops(2.0 * n * n * k);                                                              \
        next(order, half, form, n, k, alpha, A, lda, B, ldb, beta, C, ldc);                        \
    }

#define COUNT_LAPACK(p, real, selector)                                                            \
    lapack_int LAPACKE_##p##gees_work(int layout, char vectors, char sort, selector select,        \
                                      lapack_int n, real *A, lapack_int lda, lapack_int *selected, \
                                      real *re, real *im, real *U, lapack_int ldu, real *work,     \
                                      lapack_int size, lapack_logical *flags)                      \
    {                                                                                              \
        FIND_NEXT(LAPACKE_##p##gees_work);                                                         \
        count_factorisation(schur_forms, n, vectors == 'V' ? 25 : 10, size);                       \
        return next(layout, vectors, sort, select, n, A, lda, selected, re, im, U, ldu, work,      \
                    size, flags);                                                                  \
    }                                                                                              \
    lapack_int LAPACKE_##p##geev_work(int layout, char left, char right, lapack_int n, real *A,    \
                                      lapack_int lda, real *re, real *im, real *U, lapack_int ldu, \
                                      real *V, lapack_int ldv, real *work, lapack_int size)        \
    {                                                                                              \
        FIND_NEXT(LAPACKE_##p##geev_work);                                                         \
        count_factorisation(spectra, n, left == 'V' || right == 'V' ? 25 : 10, size);              \
        return next(layout, left, right, n, A, lda, re, im, U, ldu, V, ldv, work, size);           \
    }                                                                                              \
    lapack_int LAPACKE_##p##syevd_work(int layout, char vectors, char half, lapack_int n, real *A, \
                                       lapack_int lda, real *values, real *work, lapack_int size,  \
                                       lapack_int *integers, lapack_int integer_size)              \
    {                                                                                              \
        FIND_NEXT(LAPACKE_##p##syevd_work);                                                        \
        count_factorisation(NULL, n, vectors == 'V' ? 9 : 4.0 / 3, size);                          \
        return next(layout, vectors, half, n, A, lda, values, work, size, integers, integer_size); \
    }                                                                                              \
    lapack_int LAPACKE_##p##potrf_work(int layout, char half, lapack_int n, real *A,               \
                                       lapack_int lda)                                             \
    {                                                                                              \
        FIND_NEXT(LAPACKE_##p##potrf_work);                                                        \
        count_factorisation(NULL, n, 1.0 / 3, 0);                                                  \
        return next(layout, half, n, A, lda);                                                      \
    }                                                                                              \
    lapack_int LAPACKE_##p##getrf_work(int layout, lapack_int m, lapack_int n, real *A,            \
                                       lapack_int lda, lapack_int *pivots)                         \
    {                                                                                              \
        FIND_NEXT(LAPACKE_##p##getrf_work);                                                        \
        count_factorisation(NULL, m < n ? m : n, 2.0 / 3, 0);                                      \
        return next(layout, m, n, A, lda, pivots);                                                 \
    }                                                                                              \
    lapack_int LAPACKE_##p##getri_work(int layout, lapack_int n, real *A, lapack_int lda,          \
                                       const lapack_int *pivots, real *work, lapack_int size)      \
    {                                                                                              \
        FIND_NEXT(LAPACKE_##p##getri_work);                                                        \
        count_factorisation(NULL, n, 4.0 / 3, size);                                               \
        return next(layout, n, A, lda, pivots, work, size);                                        \
    }                                                                                              \
    lapack_int LAPACKE_##p##getrs_work(int layout, char form, lapack_int n, lapack_int columns,    \
                                       const real *A, lapack_int lda, const lapack_int *pivots,    \
                                       real *B, lapack_int ldb)                                    \
    {                                                                                              \
        FIND_NEXT(LAPACKE_##p##getrs_work);                                                        \
        count_flops(2.0 * n * n * columns);                                                        \
        return next(layout, form, n, columns, A, lda, pivots, B, ldb);                             \
    }

COUNT_BLAS(d, double)
COUNT_BLAS(s, float)
COUNT_LAPACK(d, double, LAPACK_D_SELECT2)
COUNT_LAPACK(s, float, LAPACK_S_SELECT2)
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
/* NOLINTEND(bugprone-macro-parentheses) */

__attribute__((destructor)) static void write_counts(void)
{
    const char *path = getenv("CALL_COUNTS");
    FILE *file = path ? fopen(path, "w") : NULL;
    if (!file)
        return;
    fprintf(file, "flops %llu\n", atomic_load(&flops));
    for (int order = 0; order < ORDERS; order++) {
        if (schur_forms[order])
            fprintf(file, "schur %d %llu\n", order, atomic_load(&schur_forms[order]));
        if (spectra[order])
            fprintf(file, "eig %d %llu\n", order, atomic_load(&spectra[order]));
    }
    fclose(file);
}
