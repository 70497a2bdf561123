while read -r line; do printf '\nInput: %s\n%s letters\n' "$line" "${#line}"; done <"$1"
echo "warning: read from $PWD" >&2
exit 2
