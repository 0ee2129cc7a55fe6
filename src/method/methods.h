/* The stages that work on the relaxation. */
#ifndef SLQ_METHODS_H
#define SLQ_METHODS_H

#include "method/stage.h"

/* Solves the relaxation with every allowed block, which the methods need first. */
extern const stage_kind full_stage;
/* Solves it on work->proposed. */
extern const stage_kind dft_lq_stage;

/* Each leaves its topology in work->proposed. */
extern const stage_kind psgd_stage;
extern const stage_kind dr_stage;
extern const stage_kind admm_stage;
/* These two also leave a gain of their own in work->current, where their topology has one. */
extern const stage_kind l1_stage;
extern const stage_kind palm_stage;

#endif
