/* The part of a diagnosis that looks at each vertex: its open loop, its hidden modes and its LQR.
 */
#ifndef SLQ_VERTEX_DIAGNOSIS_H
#define SLQ_VERTEX_DIAGNOSIS_H

#include "problem/diagnosis.h"

/* Examines one vertex of the neutral plant, or EVERY_VERTEX. False where it was stopped. */
bool diagnose_vertices(plant_diagnosis *diagnosis, int vertex, const stop_token *stop);

#endif
