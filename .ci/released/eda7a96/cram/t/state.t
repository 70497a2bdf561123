One shell serves the file.

  $ colour=teal; mkdir deep; cd deep
  $ shout() {
  >   echo "$1" | tr a-z A-Z
  > }
  $ shout $colour
  TEAL
  $ cat <<END
  > two
  > lines
  > END
  two
  lines
  $ echo late >&2; (exit 4)
  late
  [4]
  $ echo $?
  0
