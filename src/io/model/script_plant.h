/* The plant and the weights of a script that has been followed. */
#ifndef SLQ_SCRIPT_PLANT_H
#define SLQ_SCRIPT_PLANT_H

#include "io/expression/script.h"

/* Starts with the first two set. */
typedef struct {
    reader *in;
    followed_script script;
    place at; /* of the call that it comes from */
    const char *origin;
    state_space system;
    matrix B1, Q, R, N;
    double period;
    bool has_assumed_step;
} script_plant;

bool script_find_plant(script_plant *plant);

/* script_design.c, for script_plant.c. Each takes a part of the plant, or sets the reader's error.
 */
bool take_system(script_plant *plant, const state_space *system);
bool take_dynamics(script_plant *plant, const expression_value *A, const expression_value *B);
/* Of lqr or a relative, or of a Riccati solver. */
bool take_design_call(script_plant *plant, const plant_call *call);
/* The weight Q, R or N of the plant that was taken. */
bool take_weight(script_plant *plant, const expression_value *given, char name, matrix *weight);
/* Turns the evaluator's fault into the reader's error. It is false. */
bool refuse_fault(script_plant *plant);

#endif
