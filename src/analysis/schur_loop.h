/* A closed loop in the coordinates of its Schur form, where each frequency costs a triangular
 * solve. With the loop of input i broken and the others closed, its sensitivity is
 *
 *     S_i = 1 / (1 + L_i) = 1 - T_i,     T_i(s) = k_i inv(s I - F) b_i,
 *
 * at s = j w, or at exp(j w step) in discrete time. */
#ifndef SLQ_SCHUR_LOOP_H
#define SLQ_SCHUR_LOOP_H

#include "linalg/schur.h"

enum { RESPONSE_BATCH = 33 };

typedef struct {
    const schur_form *form; /* of F */
    matrix B, K;            /* in its coordinates */
    double step;            /* 0 in continuous time */
    matrix X;               /* workspace */
} schur_loop;

/* Check the pool before use. */
schur_loop schur_loop_new(memory_pool *pool, const schur_form *form, int inputs, double step);
/* Takes B and K of a loop whose Schur form is that of inv(D) F D, with D = diag(scale). A NULL
 * scale is all ones. */
void schur_loop_load(const schur_loop *loop, matrix B, matrix K, const double *scale);
/* T_i at up to RESPONSE_BATCH frequencies: a row for each of them, and a column for each input. */
void schur_loop_response(const schur_loop *loop, const double *frequencies, matrix real,
                         matrix imaginary);

#endif
