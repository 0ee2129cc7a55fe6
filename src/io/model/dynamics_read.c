#include "io/matrix/matrix_read.h"
#include "io/model/draft.h"
#include "io/yaml/values.h"
#include "linalg/descriptor.h"
#include "model/size_limits.h"

#include <stdio.h>
#include <string.h>

/* A and B2 as they are read, vertex by vertex. */
typedef struct {
    model_draft *draft;
    matrix *A, *B2;
    const node **A_from, **B2_from;
} vertex_reader;

static bool choose_input_matrix(reader *in, const node *const *field, const node **chosen)
{
    if (field[KEY_B] && field[KEY_B2])
        return READER_FAIL(in, node_key_of(field[KEY_B])->at,
                           "Keep B2 for the inputs. The disturbances enter by B1.",
                           "B and B2 are two names of one matrix, and both are given");
    *chosen = field[KEY_B] ? field[KEY_B] : field[KEY_B2] ? field[KEY_B2] : *chosen;
    return true;
}

/* An alias, or what comes from the top level, is read once. */
static bool reuse(matrix *matrices, const node *const *from, int vertex)
{
    for (int v = 0; v < vertex; v++)
        if (from[v]->kind == from[vertex]->kind && from[v]->items == from[vertex]->items &&
            from[v]->count == from[vertex]->count) {
            matrices[vertex] = matrices[v];
            return true;
        }
    return false;
}

static bool read_first_vertex(const vertex_reader *vertex_in)
{
    model_draft *draft = vertex_in->draft;
    reader *in = draft->in;
    written_matrix A;
    if (!read_matrix(in, vertex_in->A_from[0], "A", &A) || !settle_header(in, &A, A.values.cols))
        return false;
    const int n = draft->data.states = A.values.rows;
    if (!fit_matrix(in, &A, n, n, "it is square") ||
        !read_sized_matrix(in, vertex_in->B2_from[0], "B2", n, ANY_SIZE,
                           draft_reason(draft, true, false).text, vertex_in->B2))
        return false;
    vertex_in->A[0] = A.values;
    const int m = draft->data.inputs = vertex_in->B2[0].cols;
    const node *vertices = draft->field[KEY_VERTICES];
    if (vertices && (long long)vertices->count * n * (n + m) > MAX_NUMBERS)
        return READER_FAIL(in, vertices->at, "Use fewer vertices or states.",
                           "%d vertices of this size hold more than the limit of %d numbers",
                           draft->data.vertices, MAX_NUMBERS);
    return true;
}

static bool read_vertex(const vertex_reader *vertex_in, int v)
{
    reader *in = vertex_in->draft->in;
    const int n = vertex_in->draft->data.states, m = vertex_in->draft->data.inputs;
    if (v == 0)
        return read_first_vertex(vertex_in);
    return (reuse(vertex_in->A, vertex_in->A_from, v) ||
            read_sized_matrix(in, vertex_in->A_from[v], "A", n, n, "at vertex 1",
                              &vertex_in->A[v])) &&
           (reuse(vertex_in->B2, vertex_in->B2_from, v) ||
            read_sized_matrix(in, vertex_in->B2_from[v], "B2", n, m, "at vertex 1",
                              &vertex_in->B2[v]));
}

/* Ignoring a vertex's own Q, E or dt would give a design for another plant. */
static bool read_vertex_keys(const vertex_reader *vertex_in, const node *vertex, int v)
{
    reader *in = vertex_in->draft->in;
    const node *field[KEY_NAME + 1];
    char what[32];
    snprintf(what, sizeof what, "vertex %d", v + 1);
    for (model_key key = KEY_B1; key < KEY_COUNT; key++) {
        const node *value = node_find(vertex, MODEL_KEYS[key]);
        if (value && (key < KEY_DESCRIPTION || key >= KEY_DT))
            return READER_FAIL(
                in, node_key_of(value)->at, "Give it once, at the top level, without indentation.",
                "%s has its own %s, but only A and B2 may vary", what, MODEL_KEYS[key]);
    }
    if (!read_fields(in, vertex, what, MODEL_KEYS, KEY_NAME + 1, field))
        return false;
    vertex_in->A_from[v] = field[KEY_A] ? field[KEY_A] : vertex_in->A_from[v];
    return choose_input_matrix(in, field, &vertex_in->B2_from[v]);
}

/* A misspelt key is the likely cause, so its warning becomes the advice. */
static bool refuse_missing(const model_draft *draft, const node *vertex, const char *key)
{
    const slq_error *note = slq_notes_get(draft->in->notes, 0);
    char advice[sizeof note->cause + 128];
    snprintf(advice, sizeof advice, "Give A and B2 of dx/dt = A x + B2 u%s.",
             vertex ? ", in each vertex or at the top level" : "");
    if (note)
        snprintf(advice + strlen(advice), sizeof advice - strlen(advice), " On line %d, %s.",
                 note->line, note->cause);
    return READER_FAIL(draft->in, (vertex ? vertex : draft->root)->at, advice, "%s has no %s",
                       vertex ? "this vertex" : "the model", key);
}

static bool read_vertices(const vertex_reader *vertex_in)
{
    model_draft *draft = vertex_in->draft;
    const node *vertices = draft->field[KEY_VERTICES];
    for (int v = 0; v < draft->data.vertices; v++) {
        const node *vertex = vertices ? &vertices->items[v] : NULL;
        vertex_in->A_from[v] = draft->field[KEY_A];
        if (!choose_input_matrix(draft->in, draft->field, &vertex_in->B2_from[v]) ||
            (vertex && !read_vertex_keys(vertex_in, vertex, v)))
            return false;
        if (!vertex_in->A_from[v] || !vertex_in->B2_from[v])
            return refuse_missing(draft, vertex, vertex_in->A_from[v] ? "B2 (or B)" : "A");
        if (!read_vertex(vertex_in, v))
            return false;
        draft_place(draft, "A", v, vertex_in->A_from[v]);
        draft_place(draft, "B2", v, vertex_in->B2_from[v]);
    }
    return true;
}

/* `targets` has A and B2 of each vertex, and a place for B1. */
static bool apply_descriptor(model_draft *draft, matrix *targets)
{
    reader *in = draft->in;
    const node *given = draft->field[KEY_E];
    const int n = draft->data.states, count = 2 * draft->data.vertices;
    matrix E;
    targets[count] = draft->data.B1;
    return read_sized_matrix(in, given, "E", n, n, "it is the descriptor matrix of E dx/dt", &E) &&
           reader_adopt(in, given->at, descriptor_apply(E, targets, count + 1, in->error)) &&
           reader_note(in, node_key_of(given)->at, "The states, and so the gain, are unchanged.",
                       "the descriptor matrix E was applied: %s multiplied by its inverse",
                       draft->data.B1.data ? "A, B2 and B1 were" : "A and B2 were");
}

bool read_dynamics(model_draft *draft)
{
    reader *in = draft->in;
    const node *vertices = draft->field[KEY_VERTICES], *B1 = draft->field[KEY_B1];
    if (vertices && !expect_list(in, vertices, "vertices", -1,
                                 "Start each vertex with a dash, as in '- {A: ..., B2: ...}'."))
        return false;
    const int count = draft->data.vertices = vertices ? vertices->count : 1;
    matrix *matrices = POOL_ARRAY(&in->pool, matrix, 2 * count + 1);
    const node **sources = POOL_ARRAY(&in->pool, const node *, 2 * count);
    if (!matrices || !sources)
        return reader_no_memory(in);
    const vertex_reader vertex_in = {draft, matrices, matrices + count, sources, sources + count};
    draft->data.A = vertex_in.A;
    draft->data.B2 = vertex_in.B2;
    draft_place(draft, "B1", -1, B1);
    return read_vertices(&vertex_in) &&
           (!B1 || read_sized_matrix(in, B1, "B1", draft->data.states, ANY_SIZE,
                                     draft_reason(draft, true, false).text, &draft->data.B1)) &&
           (!draft->field[KEY_E] || apply_descriptor(draft, matrices));
}
