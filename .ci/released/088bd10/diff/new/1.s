ld r1, x
jump .L1
ret
