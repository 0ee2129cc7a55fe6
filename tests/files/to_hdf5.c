/* to-hdf5 FROM TO: copies a MAT-file as version 7.3, which neither SciPy nor Octave writes. */
#include <matio.h>

int main(int count, char **arguments)
{
    mat_t *from = count == 3 ? Mat_Open(arguments[1], MAT_ACC_RDONLY) : NULL;
    mat_t *to = from ? Mat_CreateVer(arguments[2], NULL, MAT_FT_MAT73) : NULL;
    int failed = !to;
    for (matvar_t *variable; !failed && (variable = Mat_VarReadNext(from)); Mat_VarFree(variable))
        failed = Mat_VarWrite(to, variable, MAT_COMPRESSION_ZLIB);
    Mat_Close(from);
    return Mat_Close(to) || failed;
}
