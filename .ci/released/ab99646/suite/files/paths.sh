echo "$PWD/files"; ls "$(dirname "$PWD")/src/main.c" >&2
