Both streams come in order.

  $ echo err >&2; echo out; (exit 2)
  err
  out
  [2]
  $ echo "$TESTDIR"
  {root}/cram
  $ ls "$(dirname "$(dirname "$TESTDIR")")/src/main.c"
  <checkout>/src/main.c
