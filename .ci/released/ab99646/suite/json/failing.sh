echo '{"b": 2, "a": [1]}'; echo 'one warning' >&2; exit 1
