/* Claims: what a step's text says will happen, in a form that can be tested. */
#ifndef SLQ_LESSON_CLAIM_H
#define SLQ_LESSON_CLAIM_H

#include "sparselq.h"

enum { CLAIM_TEXT_SIZE = 512 };
/* The value of a measure that does not apply. */
#define CLAIM_NONE "none"

typedef enum {
    MEASURE_LITERAL, /* a number or word, as written */
    MEASURE_QUOTED,  /* a figure that is no result of the run */
    MEASURE_STATES,
    MEASURE_INPUTS,
    MEASURE_VERTICES,
    MEASURE_STATUS,
    MEASURE_OBJECTIVE,
    MEASURE_PATTERN,
    MEASURE_BLOCKS,
    MEASURE_COST,
    MEASURE_H2,
    MEASURE_LQR,
    MEASURE_LOSS,
    MEASURE_BOUND,
    MEASURE_TOTAL,
    MEASURE_NORM,
    MEASURE_DECAY,
    MEASURE_DAMPING,
    MEASURE_SENSITIVITY,
    MEASURE_PHASE_MARGIN,
    MEASURE_DELAY_MARGIN,
    MEASURE_MAX_PERIOD,
    MEASURE_ITERATIONS,
    MEASURE_VALUE,
    MEASURE_RESIDUAL,
    MEASURE_COUPLING,
    MEASURE_OFF_DIAGONAL,
    MEASURE_SWITCHES,
    MEASURE_COUNT,
} measure;

/* "cost" is the design's, "dr.cost" a stage's, and "cost@5" that of the curve at 5 blocks. */
typedef struct {
    measure what;
    int stage, curve_blocks; /* -1 where they do not apply */
    char text[CLAIM_TEXT_SIZE];
} claim_term;

typedef struct {
    claim_term left, right;
    char relation; /* '=', '<' or '>' */
} parsed_claim;

/* Fills the error's cause and advice where the text is no claim. */
bool claim_parse(const char *text, parsed_claim *parsed, slq_error *error);

#endif
