#include "explorer/explorer.h"

#include <stdio.h>

int main(int argc, char **argv)
{
    explorer_request request = {.model = argc > 1 ? argv[1] : NULL, .mouse = true};
    slq_options_init(&request.options);
    slq_error error = {0};
    const int status = explorer_run(&request, &error);
    if (error.cause[0])
        fprintf(stderr, "%s\n", error.cause);
    return status;
}
