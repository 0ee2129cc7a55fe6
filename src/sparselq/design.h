/* What a search delivers. Include <sparselq.h>, not this file. */
#ifndef SPARSELQ_DESIGN_H
#define SPARSELQ_DESIGN_H

#include "model.h"

typedef enum {
    SLQ_STATUS_CONVERGED,
    SLQ_STATUS_STALLED,
    SLQ_STATUS_DIVERGED,
    SLQ_STATUS_ITERATION_LIMIT,
    SLQ_STATUS_TIME_LIMIT,
    SLQ_STATUS_INTERRUPTED,
} slq_status;

typedef enum {
    SLQ_STAGE_LQR,  /* diagnosis, scaling and the unstructured optimum */
    SLQ_STAGE_FULL, /* the relaxation with every block allowed */
    SLQ_STAGE_PSGD,
    SLQ_STAGE_DR,
    SLQ_STAGE_ADMM,
    SLQ_STAGE_L1,
    SLQ_STAGE_PALM,
    SLQ_STAGE_LQRSP,
    SLQ_STAGE_SPI,
    SLQ_STAGE_DFT_LQ,
    SLQ_STAGE_REFINE,
    SLQ_STAGE_CERTIFY,
    SLQ_STAGE_STABILISE, /* a stabilising gain on a pattern that the relaxation cannot serve */
    SLQ_STAGE_H2_SEARCH,
    SLQ_STAGE_SWEEP, /* patterns for each block count, proposed by the bound */
    SLQ_STAGE_POLISH,
} slq_stage;

/* The names used in files, such as "h2", "time_limit" and "dft-lq". */
SLQ_API const char *slq_objective_name(slq_objective objective);
SLQ_API const char *slq_status_name(slq_status status);
SLQ_API const char *slq_stage_name(slq_stage stage);

/* What one stage reached by itself. */
typedef struct {
    slq_stage stage;
    slq_status status;
    int iterations, blocks;
    double bound, h2_cost, seconds;
    slq_objective objective; /* the cost that it worked on; automatic where none applies */
} slq_stage_record;

/* How fit a loop is to be deployed. Each input's loop L is broken by itself, with the others
 * closed, and each figure is the worst over the inputs and the vertices. NaN is absent. */
typedef struct {
    double decay_rate, damping;               /* the least -Re s and -Re s / |s| over the poles */
    double peak_sensitivity;                  /* the largest |1 / (1 + L)| over frequency */
    double gain_margin_low, gain_margin_high; /* the factors between which the loop is stable */
    double phase_margin, delay_margin;        /* in degrees, and in units of time */
    slq_matrix input_rms;                     /* inputs by 1, under unit white noise; or absent */
    double max_period;         /* the shortest zero-order hold at which the loop is lost */
    double outage_cost;        /* the greatest cost with one link lost and nothing retuned */
    double largest_gain;       /* the largest |entry| of K */
    double rounded_decay_rate; /* with K rounded to single precision; 0 or less is unstable */
    double reserved[4];        /* later figures take their room from here */
} slq_robustness;

/* For which plants of a polytope a guarantee holds. Sampling is not affine in A and B2, so with a
 * period it is the vertices. A guarantee for the vertices needs no guarantee_X. */
typedef enum { SLQ_COVERS_POLYTOPE, SLQ_COVERS_VERTICES } slq_coverage;

/* A gain with its claims, in the model's own order and units. */
typedef struct slq_design slq_design;

typedef struct {
    const char *model_name, *model_fingerprint;
    const char *method; /* a method's name; "dft-lq" or "h2-search" where none of them ran */
    const slq_layout *layout;
    slq_status status;
    slq_objective objective;
    double gamma;
    slq_pattern pattern;
    int blocks;
    double link_cost;
    slq_matrix K;             /* inputs by measurements */
    double h2_cost, lqr_cost; /* for a polytope, each at its worst vertex */
    double guarantee_cost;    /* polytopes: proved by guarantee_X, for what guarantee_covers */
    slq_matrix guarantee_X;
    double bound; /* the DFT-LQ optimum on this pattern, reached by relaxation_K and _W1 */
    slq_matrix relaxation_K, relaxation_W1;
    double lower_bound, gap; /* on bound + gamma * link_cost; the gap is relative to that sum */
    int stage_count;
    slq_robustness robustness, lqr_robustness;
    slq_requirements require;
    /* Or absent: X > 0 with F X + X F' < 0 for the whole loop F and for each with one link lost, so
     * that links may fail and return at any rate, one at a time. */
    slq_matrix outage_X;
    /* The name of the stage that found the pattern; empty in older files. On the bound, `method`
     * also covers the refinement after it, and this tells the two apart. */
    const char *found_by;
    /* The kind of controller, as in slq_model_data. The layout has the delays: a block of K and of
     * Bc with the delay d reads y as it was d samples ago. */
    double dt, period;
    slq_feedback feedback;
    int order;
    bool allow_drift;
    /* Absent at order 0. Input group g owns the states from g * order on: Ac and Cc are
     * block-diagonal, and Bc has the pattern of K. */
    slq_matrix Ac, Bc, Cc;
    int integrators; /* the last so many measurements, which the controller computes */
    slq_matrix integrands;
    /* guarantee_X and outage_X are on the loop's state: x, then y of 1, 2 ... samples ago up to the
     * layout's longest delay, then z. */
    slq_coverage guarantee_covers;
} slq_design_data;

SLQ_API slq_code slq_design_copy(const slq_design *design, slq_design **copy, slq_error *error);
SLQ_API void slq_design_destroy(slq_design *design);
SLQ_API const slq_design_data *slq_design_get(const slq_design *design);
SLQ_API const slq_stage_record *slq_design_stage(const slq_design *design, int index);
/* Whether it is a continuous u = -K x and no more, which files call sparselq-design/1. */
SLQ_API bool slq_design_is_plain(const slq_design *design);
/* A copy of the model with the design's period, feedback, order and drift. It keeps its own prices
 * and rules, and has no delays: those are in the design's layout. */
SLQ_API slq_code slq_model_for_design(const slq_model *model, const slq_design *design,
                                      slq_model **copy, slq_error *error);
/* h2_cost, or guarantee_cost for a polytope. */
SLQ_API double slq_design_true_cost(const slq_design *design);
/* What an engineer would hold against the design, each with the requirement that would mend it:
 * none, or NULL, where it is sound. It goes by the figures that the design holds. */
SLQ_API slq_code slq_design_warnings(const slq_design *design, slq_notes **warnings,
                                     slq_error *error);

/* Designs by rising block count and falling true cost. */
typedef struct slq_sweep slq_sweep;

SLQ_API slq_code slq_sweep_create(slq_sweep **sweep, slq_error *error);
SLQ_API void slq_sweep_destroy(slq_sweep *sweep);
/* Keeps a copy unless the design is dominated, and removes those that it dominates. */
SLQ_API slq_code slq_sweep_offer(slq_sweep *sweep, const slq_design *design, slq_error *error);
SLQ_API int slq_sweep_count(const slq_sweep *sweep);
SLQ_API const slq_design *slq_sweep_design(const slq_sweep *sweep, int index);
/* The gammas at which a design has the least true cost + gamma * link_cost; false if none. */
SLQ_API bool slq_sweep_gamma_range(const slq_sweep *sweep, int index, double *low, double *high);

#endif
