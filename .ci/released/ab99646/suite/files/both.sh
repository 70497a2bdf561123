echo out; echo err >&2; exit 1
