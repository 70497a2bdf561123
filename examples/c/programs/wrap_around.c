#include <stdint.h>
#include <stdio.h>

int main(void) {
  uint8_t byte = 250;
  byte += 10;
  uint32_t word = 0;
  word -= 1;
  printf("250 + 10 in a byte is %d\n", byte);
  printf("0 - 1 in a word is %lu\n", (unsigned long)word);
  printf("-7 / 2 is %d, and %d is left\n", -7 / 2, -7 % 2);
  return 0;
}
