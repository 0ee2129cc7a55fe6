/* The free entries of X and P as one vector, ordered by block column.
 *
 * An unknown is an entry (row, state) of [P; X]. An entry of X off the diagonal is mirrored: it
 * stands for its transpose as well. */
#ifndef SLQ_UNKNOWNS_H
#define SLQ_UNKNOWNS_H

#include "cost/bound/lq_sdp.h"

typedef struct {
    int row, state;
    int local_row, local_state; /* within its column: the inputs in use, then its states */
    bool mirrored;
} unknown;

typedef struct {
    int first_state, states;
    int inputs;
    const int *input; /* those that the pattern lets read this column */
    int first, count; /* its unknowns */
} block_column;

typedef struct {
    int m, count, column_count;
    unknown *entry;
    block_column *column;
} sdp_unknowns;

long unknowns_count(const lq_plant *plant, slq_pattern pattern);
int unknowns_in_block(const lq_plant *plant, int block);
/* Check the pool before use. */
sdp_unknowns unknowns_new(memory_pool *pool, const lq_sdp *sdp);

/* The derivative by each unknown, from a gradient. */
void unknowns_gather(const sdp_unknowns *unknowns, sdp_point gradient, double *vector);
/* Sets the free entries of a direction, and leaves the rest. */
void unknowns_scatter(const sdp_unknowns *unknowns, const double *vector, sdp_point direction);

/* Writes the indices of a group, unless `indices` is NULL; returns their number. */
int list_group(grouping groups, int group, int *indices);
/* The part of a matrix shaped like P that a column uses. */
void column_take_rows(const block_column *column, matrix like_P, matrix part);

#endif
