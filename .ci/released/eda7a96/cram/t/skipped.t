  $ echo never
  compared
  $ exit 80
