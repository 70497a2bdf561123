  $ echo "$GREETING"; pwd
  hello from /*/cram (glob)
  /*/marks.t (glob)
  $ echo run 2041; echo old
  run \d+ (re)
  old
  $ printf 'tab\there\n\303\251\nunended'
  tab\there (esc)
  \xc3\xa9 (esc)
  unended (no-eol)
  $ echo $TESTFILE $LANG $TZ $COLUMNS; test -d "$TESTDIR" -a "$TMPDIR" = "$CRAMTMP/tmp"
  marks.t C GMT 80
