/* The real Schur form F = U T U' of a square matrix, and what its eigenvalues say. */
#ifndef SLQ_SCHUR_H
#define SLQ_SCHUR_H

#include "linalg/matrix.h"

typedef struct {
    matrix T, U;
    double *real, *imaginary; /* the eigenvalues, in the order of T's diagonal */
    matrix scratch;           /* free for any use between calls */
    matrix mirror;            /* T' in reverse order, which is upper triangular again */
    double *work;
    int work_size;
} schur_form;

schur_form schur_new(memory_pool *pool, int order);
/* Factors the matrix that the caller has put into T. False where it is not finite or LAPACK
 * fails. */
bool schur_factor(const schur_form *form);
/* For a T that was made in another way. */
void schur_fill_mirror(const schur_form *form);
/* As schur_factor, for the eigenvalues alone. */
bool schur_eigenvalues(const schur_form *form);
/* After schur_factor, turns U into right eigenvectors. A complex pair takes two columns: the real
 * and the imaginary part for the first of the two eigenvalues. */
bool schur_eigenvectors(const schur_form *form);

/* X = U'X U, and back. */
void schur_enter(const schur_form *form, matrix X);
void schur_leave(const schur_form *form, matrix X);

double schur_abscissa(const schur_form *form); /* the largest real part */
double schur_radius(const schur_form *form);   /* the largest modulus */
double schur_least_modulus(const schur_form *form);
/* A real part smaller than this cannot be told from zero. */
double schur_axis_width(const schur_form *form);
/* Every eigenvalue is left of the imaginary axis by more than the margin and the axis's width. */
bool schur_is_stable(const schur_form *form, double margin);

#endif
