  $ echo "\$t0 = 1"; echo "\$HOME"
  $t0 = 1
  $HOME
  $ echo ">seq"
  >seq
  $ cat
