ld r6, x
jump .L6
ret
nop
