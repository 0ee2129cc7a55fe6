/* The true cost of a gain at one vertex, and its derivatives, all from one Schur form. With
 * F = A - B K and M = Q - N K - K'N' + K'R K,
 *
 *     F L + L F' + V = 0,   F'S + S F + M = 0,   J = tr(M L),   gradient = 2 (R K - N' - B'S) L.
 *
 * Nothing allocates after h2_new. */
#ifndef SLQ_H2_H
#define SLQ_H2_H

#include "linalg/schur.h"
#include "problem/plant.h"

typedef struct {
    /* The caller may change these between costs; the sizes stay. */
    const lq_plant *plant;
    int vertex;
    double shift;   /* F - shift I takes the place of F */
    double padding; /* V + padding I takes the place of V */
    double margin;  /* poles must be left of -margin */
    /* Of the last gain: the poles, and L where the cost was finite. */
    schur_form loop;
    matrix L;
    /* Workspace. The names that end in _s are in Schur coordinates. */
    matrix K, M, L_s, B_s, E_s, square, wide[3];
} h2_evaluator;

/* Check the pool before use. The plant must outlive the evaluator. */
h2_evaluator h2_new(memory_pool *pool, const lq_plant *plant);
/* Infinite where the loop is not stable. K without data is the open loop. */
double h2_cost(const h2_evaluator *h2, matrix K);
/* At the last gain, whose cost was finite. */
void h2_gradient(const h2_evaluator *h2, matrix gradient);
/* After h2_gradient: the part of the cost that is due to the padding. */
double h2_padding_cost(const h2_evaluator *h2);
/* The Hessian times a direction, after h2_gradient. */
void h2_hessian_product(const h2_evaluator *h2, matrix direction, matrix product);

#endif
