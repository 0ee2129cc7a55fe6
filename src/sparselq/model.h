/* The plant and its block layout. Include <sparselq.h>, not this file. */
#ifndef SPARSELQ_MODEL_H
#define SPARSELQ_MODEL_H

#include "base.h"

typedef enum {
    SLQ_INPUTS,
    SLQ_STATES,
    SLQ_OUTPUTS, /* the rows of C2; none where a model has no C2 */
    /* The columns of K: another name for the states, or for the outputs under output feedback.
     * Patterns, prices, rules and delays have a column for each of their groups. */
    SLQ_MEASUREMENTS,
} slq_axis;
typedef enum { SLQ_FEEDBACK_STATE, SLQ_FEEDBACK_OUTPUT } slq_feedback;
typedef enum { SLQ_LINK_FREE, SLQ_LINK_PINNED, SLQ_LINK_FORBIDDEN } slq_link_rule;

/* The names, groups and links that cut a gain into blocks. Models and designs each hold one. */
typedef struct slq_layout slq_layout;

SLQ_API slq_code slq_layout_copy(const slq_layout *layout, slq_layout **copy, slq_error *error);
SLQ_API void slq_layout_destroy(slq_layout *layout);
SLQ_API bool slq_layout_equal(const slq_layout *first, const slq_layout *second);

SLQ_API int slq_layout_size(const slq_layout *layout, slq_axis axis);
SLQ_API int slq_layout_groups(const slq_layout *layout, slq_axis axis);
SLQ_API int slq_layout_group_of(const slq_layout *layout, slq_axis axis, int entry);
/* Never NULL: what the model leaves unnamed gets a short name. Valid UTF-8, but not printable. */
SLQ_API const char *slq_layout_name(const slq_layout *layout, slq_axis axis, int entry);
SLQ_API const char *slq_layout_group_name(const slq_layout *layout, slq_axis axis, int group);
/* What multiplies gamma for this block. */
SLQ_API double slq_layout_price(const slq_layout *layout, int row, int col);
SLQ_API slq_link_rule slq_layout_rule(const slq_layout *layout, int row, int col);
/* Whether a block joins two agents: off the diagonal of a square partition, anywhere in another. */
SLQ_API bool slq_layout_is_link(const slq_layout *layout, int row, int col);
/* The whole samples by which a block reads late, and the most over all blocks, in use or not. */
SLQ_API int slq_layout_delay(const slq_layout *layout, int row, int col);
SLQ_API int slq_layout_longest_delay(const slq_layout *layout);
/* SLQ_STATES or SLQ_OUTPUTS: what SLQ_MEASUREMENTS stands for. */
SLQ_API slq_axis slq_layout_measured(const slq_layout *layout);

/* Gives every link this delay and every other block none, however the layout is regrouped later. */
SLQ_API slq_code slq_layout_set_link_delay(slq_layout *layout, int samples, slq_error *error);
/* The delay of one block. */
SLQ_API slq_code slq_layout_set_delay(slq_layout *layout, int row, int col, int samples,
                                      slq_error *error);
/* The price of one block: finite, and 0 for one that is free of charge. */
SLQ_API slq_code slq_layout_set_price(slq_layout *layout, int row, int col, double price,
                                      slq_error *error);
SLQ_API void slq_layout_set_rule(slq_layout *layout, int row, int col, slq_link_rule rule);
/* Puts each entry into group_of[entry]; the groups are 0, 1, ... and none is empty. The parts of
 * a split block inherit its link, merged prices add, and the longest of merged delays holds. An
 * integrator stays in the group of what it integrates. On failure nothing changes. */
SLQ_API slq_code slq_layout_regroup(slq_layout *layout, slq_axis axis, const int *group_of,
                                    slq_error *error);
/* The same from sizes as typed: "2,1", or one size for all groups. Integrators do not count. */
SLQ_API slq_code slq_layout_set_sizes(slq_layout *layout, slq_axis axis, const char *sizes,
                                      slq_error *error);
/* Reads "10/01", "full" or "diagonal" into a pattern that the caller destroys. */
SLQ_API slq_code slq_pattern_parse(const slq_layout *layout, const char *text, slq_pattern *pattern,
                                   slq_error *error);

/* What a search minimises beside gamma times the links. Automatic is an option, never a result. */
typedef enum { SLQ_OBJECTIVE_AUTOMATIC, SLQ_OBJECTIVE_BOUND, SLQ_OBJECTIVE_H2 } slq_objective;

/* What a design must meet; slq_robustness has the figures. NaN is not required. Fill with
 * slq_requirements_init, then change. */
typedef struct {
    double min_decay, min_damping, max_sensitivity;
    double max_outage_loss;   /* in per cent over LQR's cost, with any one link lost */
    slq_matrix max_input_rms; /* a column: one number for all inputs, or one for each; or absent */
    double reserved[4];       /* later requirements take their room from here */
} slq_requirements;

SLQ_API void slq_requirements_init(slq_requirements *require);
SLQ_API bool slq_requirements_any(const slq_requirements *require);
/* The limit on one input, or NaN. */
SLQ_API double slq_requirements_input_rms(const slq_requirements *require, int input);
/* SLQ_ERROR_ARGUMENT where one is out of range for a plant with so many inputs. */
SLQ_API slq_code slq_requirements_check(const slq_requirements *require, int inputs,
                                        slq_error *error);

typedef struct slq_model slq_model;

/* A name that the model's expressions use. Later fields are added at the end. */
typedef struct {
    const char *name;
    int rows, cols;
    double value;        /* NaN for a matrix, and for what has a range or depends on one */
    double low, high;    /* its range, or NaN */
    const char *formula; /* the number or expression as written; empty for a list or a range */
} slq_parameter;

/*     plant        dx/dt, or x+ where there is a dt,  = A x + B2 u + B1 w
 *     measurement  y = C2 x + D21 w under output feedback, and y = x otherwise
 *     controller   u = -(K y + Cc z);  dz/dt, or z+ with a dt or a period,  = Ac z + Bc y
 *
 * The cost is the mean of x'Qx + 2x'Nu + u'Ru. With a period, u is held and the cost counts between
 * the samples too; sensor noise then has the covariance D21 D21' / period, apart from the plant's.
 */
typedef struct {
    const char *name, *description, *source; /* never NULL */
    const char *path;                        /* the file that it came from, or NULL */
    const char *fingerprint;                 /* of the matrices */
    int states, inputs, vertices;
    const slq_matrix *A, *B2; /* one for each vertex */
    slq_matrix B1, Q, R, N;
    double gamma;
    const slq_layout *layout;
    const slq_notes *notes;  /* from reading it */
    slq_objective objective; /* automatic where the model sets none */
    slq_requirements require;
    double dt;     /* the step of a discrete-time plant, or 0 */
    double period; /* at which a continuous plant is read, or 0 */
    slq_feedback feedback;
    int outputs;        /* the rows of C2, which a model may have under state feedback too; or 0 */
    slq_matrix C2, D21; /* D21 has the columns of B1, and is absent without sensor noise */
    int order;          /* the controller states of each input group */
    bool allow_drift;   /* a mode that costs nothing may stay on the edge of stability */
    /* The last so many states, and outputs, are integrals v of the other measurements y. All sizes
     * and matrices above include them. The controller computes them, with T the dt or the period:
     *
     *     dv/dt = integrands y,   or   v+ = v + T integrands y.
     *
     * With a period, A and B1 still hold the first form in their last rows. Sampling must hold v
     * between the samples, and then add T integrands y with the sensor noise of that sample. */
    int integrators;
    slq_matrix integrands; /* integrators by (measurements - integrators), or absent */
} slq_model_data;

/* Copies the matrices. B1, Q and R without data are identities, and N zero. Every entry starts
 * as its own group. */
SLQ_API slq_code slq_model_create(int vertices, const slq_matrix *A, const slq_matrix *B2,
                                  slq_matrix B1, slq_matrix Q, slq_matrix R, slq_matrix N,
                                  slq_model **model, slq_error *error);
SLQ_API slq_code slq_model_copy(const slq_model *model, slq_model **copy, slq_error *error);
SLQ_API void slq_model_destroy(slq_model *model);
SLQ_API const slq_model_data *slq_model_get(const slq_model *model);
/* Copies the layout, which must have the model's sizes. Its delays and its kind of feedback come
 * with it. */
SLQ_API slq_code slq_model_set_layout(slq_model *model, const slq_layout *layout, slq_error *error);
SLQ_API void slq_model_set_gamma(slq_model *model, double gamma);
SLQ_API void slq_model_set_objective(slq_model *model, slq_objective objective);
/* Copies those that have data, and keeps the others. An integrator may only have a weight of its
 * own, on the diagonal of Q. slq_diagnose judges the weights. On failure nothing changes. */
SLQ_API slq_code slq_model_set_weights(slq_model *model, slq_matrix Q, slq_matrix R, slq_matrix N,
                                       slq_error *error);
/* Checks and copies them. On failure nothing changes. */
SLQ_API slq_code slq_model_set_requirements(slq_model *model, const slq_requirements *require,
                                            slq_error *error);
/* These check their own values, and change nothing on failure. A dt or a period of 0 is none. */
SLQ_API slq_code slq_model_set_dt(slq_model *model, double dt, slq_error *error);
SLQ_API slq_code slq_model_set_period(slq_model *model, double period, slq_error *error);
/* Copies them; D21 may be without data. Every output starts as its own group. Only under state
 * feedback, and without integrators. */
SLQ_API slq_code slq_model_set_outputs(slq_model *model, slq_matrix C2, slq_matrix D21,
                                       slq_error *error);
/* Prices, rules and delays of single blocks carry over, so a model that has any needs as many
 * output groups as state groups. */
SLQ_API slq_code slq_model_set_feedback(slq_model *model, slq_feedback feedback, slq_error *error);
SLQ_API slq_code slq_model_set_order(slq_model *model, int order, slq_error *error);
SLQ_API void slq_model_set_allow_drift(slq_model *model, bool allow);
/* What can be judged only when all is set: SLQ_ERROR_ARGUMENT for a delay without a dt or a period,
 * and for a loop past the size limit. No run starts on such a model. */
SLQ_API slq_code slq_model_check(const slq_model *model, slq_error *error);
/* Groups states and inputs by how the plant couples them. */
SLQ_API slq_code slq_model_suggest_layout(const slq_model *model, slq_layout **layout,
                                          slq_error *error);

#endif
