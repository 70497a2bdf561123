grep -v '^#' "$1" | while read -r line; do printf '\nInput: %s\n%s\n' "$line" "${#line}"; done
