/* What the program needs to know about the library's stages, methods and statuses. The library's
 * enums grow at the end, so their order means nothing: ask here, and never compare by range. */
#ifndef SLQ_COMMON_TRAITS_H
#define SLQ_COMMON_TRAITS_H

#include "sparselq.h"

/* Room for an array that is indexed by slq_stage. */
enum { STAGE_CAPACITY = 32 };

typedef enum {
    STAGE_PREPARATION, /* solves with every block allowed, before any search */
    STAGE_METHOD,      /* the iteration of one method */
    STAGE_SEARCH,      /* a search among patterns that can stand in for a method */
    STAGE_FINISH,      /* improves whatever a method or a search has found */
} stage_role;

typedef struct {
    const char *title;
    stage_role role;
    bool takes_warm_start; /* a method's stage just before it only provides its start */
} stage_traits;

stage_traits stage_traits_of(slq_stage stage);
const char *stage_title(slq_stage stage);
bool stage_is_preparation(slq_stage stage);
bool stage_is_method(slq_stage stage);

typedef struct {
    bool prices_norms;     /* gamma is the price of a unit of norm, not of a block */
    bool on_true_cost;     /* it has no form on the bound */
    bool keeps_own_gain;   /* without refinement and polish, the gain is not DFT-LQ's */
    bool takes_warm_gamma; /* it uses slq_options.warm_gamma */
    bool certifies;        /* by branch and bound on the bound, which can take hours */
} method_traits;

method_traits method_traits_of(slq_method method);
/* The values of slq_method are 0 to this - 1, SLQ_METHOD_AUTOMATIC among them. */
int method_count(void);
/* The options with this method, and without those that it has no use for. */
slq_options options_for_method(slq_options options, slq_method method);

/* Whether a run with this status was ended from outside, by the user or the time limit. */
bool status_is_cut_short(slq_status status);

/* The rows of K, then its columns. */
enum { AXIS_COUNT = 2 };
extern const slq_axis both_axes[AXIS_COUNT];

#endif
