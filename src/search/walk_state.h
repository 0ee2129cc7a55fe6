/* What the walk and its choice of moves share. */
#ifndef SLQ_WALK_STATE_H
#define SLQ_WALK_STATE_H

#include "base/ranking.h"
#include "search/walk.h"

enum { WALK_BATCH = 4, WALK_NODES = 24, WALK_VISITS = 4096 };

/* A solved pattern whose neighbours may be tried. */
typedef struct {
    slq_pattern pattern, tried;
    matrix prices;
    sdp_solution optimum;
    double bound, value;
    int blocks, additions_tried;
} walk_node;

/* What toggling a block last did to the bound, beside what its price had promised. */
typedef struct {
    double price, change;
} experience;

typedef enum { DROPPING, ADDING } move_direction;

typedef struct {
    int block; /* -1 for a move of many blocks */
    move_direction direction;
    double price, bound; /* of the pattern that it leaves */
    const sdp_solution *start;
} walk_move;

struct walk {
    const job *work;
    int target;
    dft_lq_result best;
    walk_node nodes[WALK_NODES];
    int node_count, node_limit;
    uint64_t visited[WALK_VISITS];
    int visit_count;

    experience *memory_of[2]; /* by direction, then block */
    double drop_ratio;        /* of the real change to the price */
    /* An added block soon runs into the inequality: it saves price / (1 + damping sqrt(price)). */
    double damping;
    int additions_seen;
    experience *column_memory; /* of the last addition to each column */
    double bulk_share[2];      /* of the promising blocks, the part that moves at once */
    bool bulk_failed[2];
    ranked *order;
    int *moved_in_column;

    dft_lq_result questions[WALK_BATCH];
    walk_move moves[WALK_BATCH];
    double work_left, patience, idle_work;
    int idle_solves, most_idle_solves;
    memory_pool pool;
};

/* Each writes a pattern that has not been visited; false where there is none worth a solve. */
bool propose_bulk(walk *search, move_direction direction, double share, slq_pattern pattern);
bool propose_single(walk *search, slq_pattern pattern, walk_move *move);
/* Notes a pattern as visited; false where it already was. */
bool walk_visit(walk *search, slq_pattern pattern);
void learn_from(walk *search, walk_move move, const dft_lq_result *answer);

#endif
