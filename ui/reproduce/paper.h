/* What the numerical section of Feng, Li and Ni reports, and the call that repeats each result. */
#ifndef SLQ_REPRODUCE_PAPER_H
#define SLQ_REPRODUCE_PAPER_H

/* Of Example 1. */
enum { PAPER_STATES = 3, PAPER_INPUTS = 2, PAPER_ORDER = PAPER_STATES + PAPER_INPUTS };

typedef enum { ENDING_UNSTATED, ENDING_CONVERGES, ENDING_OSCILLATES } paper_ending;

/* A gain as printed, with the figure that the paper calls its J. */
typedef struct {
    double K[PAPER_INPUTS][PAPER_STATES];
    double J;
    enum { J_IS_BOUND, J_IS_TRUE_COST } meaning;
    double W[PAPER_ORDER][PAPER_ORDER]; /* zeros where it is not compared */
} paper_gain;

/* What is said of a run too large to print. */
typedef struct {
    int iteration; /* by which both measures of feasibility are of this order */
    double order;
    double zero_percent; /* at least, of the entries at the end */
} paper_summary;

/* Zero or NULL marks what the paper does not report. */
typedef struct {
    const char *title;
    const char *arguments; /* of solve, which also gets --no-refine --no-polish */
    const char *chosen;    /* the options among them that are not the paper's */
    const paper_gain *gain;
    double bound;
    const paper_summary *summary;
    paper_ending ending;
    int example;
} paper_result;

/* The last has no title. */
extern const paper_result paper_results[];

#endif
