#include "io/mat/libmatio.h"

#include "base/error.h"

#include <dlfcn.h>
#include <string.h>

slq_code libmatio_load(libmatio *library, slq_error *error)
{
    const struct {
        const char *name;
        void *function;
    } symbols[] = {
        {"Mat_LogInitFunc", &library->set_log},
        {"Mat_Open", &library->open},
        {"Mat_GetVersion", &library->version},
        {"Mat_VarReadNextInfo", &library->read_next_info},
        {"Mat_VarReadDataAll", &library->read_data},
        {"Mat_VarGetNumberOfFields", &library->count_fields},
        {"Mat_VarGetStructFieldnames", &library->field_names},
    };
    /* It stays loaded: some of the libraries behind it cannot be unloaded. */
    void *handle = dlopen(MATIO_SONAME, RTLD_NOW | RTLD_LOCAL);
    /* A library that is not linked leaves no run path to where the build found it. */
    if (!handle)
        handle = dlopen(MATIO_FOLDER "/" MATIO_SONAME, RTLD_NOW | RTLD_LOCAL);
    void *address = handle;
    for (size_t k = 0; address && k < sizeof symbols / sizeof *symbols; k++) {
        address = dlsym(handle, symbols[k].name);
        memcpy(symbols[k].function, &address, sizeof address);
    }
    if (address)
        return SLQ_OK;
    const char *cause = dlerror();
    return error_set(error, SLQ_ERROR_FILE, "Install libmatio; on Debian, libmatio-dev brings it.",
                     "MAT-files need libmatio, which cannot be loaded: %s", cause ? cause : "");
}
