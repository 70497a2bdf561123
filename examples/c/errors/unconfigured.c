#ifndef BUFFER_SIZE
#error BUFFER_SIZE is not set
#endif

int main(void) { return 0; }
