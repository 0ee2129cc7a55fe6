#!/bin/sh
# embed.sh LESSON...: prints the C source that builds these lesson files into the program.
set -eu

echo '#include "lesson/catalogue.h"'
index=0
for file; do
    index=$((index + 1))
    echo "static const unsigned char text${index}[] = {"
    od -A n -v -t u1 "$file" | sed 's/[0-9][0-9]*/&,/g'
    echo '};'
done

echo 'const catalogue_entry built_in_lessons[] = {'
index=0
for file; do
    index=$((index + 1))
    echo "    {\"$(basename "$file" .yaml)\", text$index, sizeof text$index, NULL},"
done
echo '    {0},'
echo '};'
