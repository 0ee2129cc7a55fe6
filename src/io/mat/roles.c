#include "io/mat/roles.h"

/* A plain C and D are the measurement, so they give the cost only by choice. */
const role_entry ROLES[ROLE_COUNT] = {
    [ROLE_A] = {"A", {"A"}, false},
    [ROLE_B2] = {"B2", {"B2", "B", "Bu"}, false},
    [ROLE_B1] = {"B1", {"B1", "Bw"}, false},
    [ROLE_E] = {"E", {"E"}, false},
    [ROLE_Q] = {"Q", {"Q"}, true},
    [ROLE_R] = {"R", {"R"}, true},
    [ROLE_N] = {"N", {"N"}, true},
    [ROLE_C] = {"C", {"C1"}, false},
    [ROLE_D] = {"D", {"D12"}, false},
    [ROLE_C2] = {"C2", {"C2", "C"}, false},
    [ROLE_D22] = {"D22", {"D22", "D"}, false},
    [ROLE_TS] = {"Ts", {"Ts", "dt", "ts", "TS"}, true},
    [ROLE_STATE_NAMES] = {"state_names", {"state_names", "StateName", "stname"}, true},
    [ROLE_INPUT_NAMES] = {"input_names", {"input_names", "InputName", "inname"}, true},
    [ROLE_OUTPUT_NAMES] = {"output_names", {"output_names", "OutputName", "outname"}, true},
};

const char *role_key(mat_role role)
{
    return ROLES[role].key;
}
